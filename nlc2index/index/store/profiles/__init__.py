"""The fields that `compute` stores, and how a query uses them.

A profile is one combination of the values of all the fields. Many classes share a profile, so a test on any
number of fields is made once per profile, and only the classes of the profiles that pass are read.
"""
