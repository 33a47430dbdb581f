"""`study: time-history`"""
