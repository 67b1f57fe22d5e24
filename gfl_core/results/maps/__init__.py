"""What the maps show, on the screen and on paper alike."""
