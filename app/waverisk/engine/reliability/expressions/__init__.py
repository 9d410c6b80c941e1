"""Users' expressions: parsed, checked against an allow-list, and evaluated as numpy operations."""
