"""The constructions of Rowland and Yassawi's paper, as it states them. They do not use the engine.

`christol.paper` is their public face.
"""
