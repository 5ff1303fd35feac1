//! Incremental double description of polytopes, and small dense linear programs.
