"""Pictures of the ground in section and in perspective."""
