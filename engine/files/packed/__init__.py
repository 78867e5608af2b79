"""Unpacks gzip, bzip2, xz, zip and tar, and splits stacked tables. Nothing is written to disk."""
