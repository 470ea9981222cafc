"""The Markov-chain models of fatigue damage."""
