"""How people move through a venue: learnt from its counts, and played forward tick by tick."""
