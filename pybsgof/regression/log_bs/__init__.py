"""What is special to log-Birnbaum-Saunders regression of exact and right-censored lives.

It has exact derivatives, restarts where the likelihood has several maxima, and the adjusted profile
likelihoods of alpha. `route` joins these to the general regression.
"""
