//! Figures and HTML reports for SCROOGE.
