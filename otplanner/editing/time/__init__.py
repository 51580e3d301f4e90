"""The plan as time goes by: status, overtime patterns and rolling forward."""
