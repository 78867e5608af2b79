"""The sparse back end: exact multifrontal elimination, for networks whose factor fits in memory."""
