"""What should be overhauled, when, and at what cost?"""
