"""Will the plant get through the coming seasons?"""
