# What earlier releases promised.
