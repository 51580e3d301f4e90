"""The backward and forward passes, and the choice of their step."""
