"""The main question: the best overtime policy, its cost and its risks."""
