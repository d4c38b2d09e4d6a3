#!/bin/sh
# A program that knows nothing of tierlock. Start it with: tierlock run -- sh app.sh
echo "Connecting to $SHOP_DB_HOST:$PGPORT with a password of ${#SHOP_DB_PASSWORD} characters"
echo "Logging at level $SHOP_LOG_LEVEL"
