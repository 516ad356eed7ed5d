//! MIL-HDBK-217F part-stress models.
