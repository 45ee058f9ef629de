"""The five methods on a user's labelled recordings: the split, the scores and the warnings."""
