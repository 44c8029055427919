"""What the user asked, checked, and what follows from it."""
