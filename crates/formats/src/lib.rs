//! Scene files, tables, arrays and panel wire formats for SCROOGE.
