"""The mathematics: crack growth, the risk of a schedule, and the minimax rule."""
