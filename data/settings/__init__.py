"""Everything a user can set, one module a subject. Each `Setting` class is a stored section."""
