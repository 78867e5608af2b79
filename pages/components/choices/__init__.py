"""What the visitor has chosen: one immutable `Choices`, its history, and its other forms."""
