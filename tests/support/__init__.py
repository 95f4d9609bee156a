"""Made-up data, plain answers and drivers that the tests share."""
