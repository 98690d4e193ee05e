"""The health index: from raw signals to one number an asset, its alarms and their skill."""
