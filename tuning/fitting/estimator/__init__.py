"""One prediction-error estimator, and the candidate models that it fits to one output."""
