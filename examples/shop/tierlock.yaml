name: shop
fields:
  db.host: { type: string, default: localhost, help: Database host }
  db.port: { type: integer, default: 5432, min: 1, max: 65535, env: [PGPORT] }
  db.password: { type: string, required: true, secret: true }
  db.url: { type: string, default: "postgres://shop:${db.password}@${db.host}:${db.port}" }
  log.level: { choices: [debug, info, warn], default: info }
