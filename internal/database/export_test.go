package database

var MigrateUp = migrateUp
