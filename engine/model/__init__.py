"""The types that every layer shares: networks, settings, problems, results, errors and progress."""
