# A sweep over Laplacian eigenvectors; recursively, for a tree. For clusters, scikit-learn's.
name: spectral
refine: false
