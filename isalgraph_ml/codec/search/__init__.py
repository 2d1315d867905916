"""The exact search behind the canonical string: branch and bound over greedy strings.

draft    a string in the making, and the steps that extend it
phrases  which phrase comes next, and how two strings compare
bounds   how many moves a draft still needs, at least
tree     the depth-first search
"""
