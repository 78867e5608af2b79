"""Plotly figures of results, and the sentence under each. Nothing here imports Streamlit."""
