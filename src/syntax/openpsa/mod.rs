//! openpsa
