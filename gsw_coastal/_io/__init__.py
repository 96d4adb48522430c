"""Reading files and writing the command's output.

`reading` tells what a file is. Text then passes through `decoding` (bytes to lines and cells),
`layout` (where the header is), `rows` (which lines are data) and `table` (numbers and a Dataset),
with `formats` supplying each format's conventions. `workbook` turns a sheet into such lines. The
`to_` modules write, and share `streaming`.
"""
