"""What must someone be told about, and what became of it?"""
