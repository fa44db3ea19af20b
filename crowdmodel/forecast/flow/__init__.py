"""The flow model's forecast: a simulation of the flows, weighed against simpler guesses."""
