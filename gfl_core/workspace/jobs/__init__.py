"""Long work of any kind: its queue, its progress and its cancelling."""
