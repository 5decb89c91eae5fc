"""The samplers as they are tuned for the paper's question: how rare is λ < 0?"""
