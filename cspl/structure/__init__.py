"""What a model means, however it is spelled: its normal form, and the facts that are read from it."""
