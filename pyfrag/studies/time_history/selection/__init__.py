"""`ground_motion.select`: a set of records for each stripe of a time-history case."""
