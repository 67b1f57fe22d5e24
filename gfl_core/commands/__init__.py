"""The subcommands of `tailfuse`, one module each."""
