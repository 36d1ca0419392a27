"""From a schedule to a plan: tidying, movements, reasons and offers."""
