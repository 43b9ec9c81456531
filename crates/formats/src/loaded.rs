/// What was read from a file, with what is doubtful about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What was read.
    pub value: T,
    /// Sentences for the user, each of which starts with its place in the file.
    pub warnings: Vec<String>,
}
