//! Share a reconfigurable intelligent surface among users: allocation, switch-off and admission.
