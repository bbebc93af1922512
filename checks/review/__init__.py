"""Questions about a finished run: did it regress, does cvc5 agree, how tight is it, what was not needed?"""
