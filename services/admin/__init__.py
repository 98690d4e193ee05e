"""Looking after a server: accounts, the audit trail and backups."""
