"""What others read: numbered plans, their views, receipts and refused files."""
