"""Serving a team: who can reach the server, its health, and what expires."""
