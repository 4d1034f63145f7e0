"""UDC-based PNC: many users through one relay (Yu, Li, Meng and Xiang, 2019)."""
