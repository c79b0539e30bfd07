"""The completion set (完成図, kashiwa 第IV章 2): plan, isometric, offsets, materials, changes and verdict."""
