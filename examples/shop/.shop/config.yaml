# What everyone who works on the shop shares.
db:
  host: db.internal
