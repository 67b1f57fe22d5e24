"""Evidence from the user's own data: held-out years, homogeneity and goodness of fit."""
