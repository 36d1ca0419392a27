"""The first plan: the promises that must hold, the repair of an earlier plan, and the ACH."""
