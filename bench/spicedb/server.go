package main

import (
	"context"
	_ "embed"
	"errors"
	"slices"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	datastores "github.com/authzed/spicedb/pkg/cmd/datastore"
	"github.com/authzed/spicedb/pkg/cmd/server"
	"github.com/authzed/spicedb/pkg/cmd/util"
	"github.com/authzed/spicedb/pkg/datalayer"
	"github.com/authzed/spicedb/pkg/datastore/migration"
	"github.com/authzed/spicedb/pkg/embedded"
	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"
)

//go:embed schema.zed
var schema string

const (
	// chunk is how many resources go into one of SpiceDB's queries.
	chunk = 500
	// maxDepth lets "rules" climb the deepest tree.
	maxDepth = 10_000
)

// peer is a SpiceDB inside this process. It listens on no socket and sends no telemetry.
type peer struct {
	api     v1.PermissionsServiceClient
	schemas v1.SchemaServiceClient
	library *embedded.Permissions
}

func migrate(ctx context.Context, url string) error {
	return migration.Run(ctx, &migration.Config{
		DatastoreEngine: datastores.PostgresEngine, DatastoreURI: url, Timeout: time.Minute, BatchSize: 1000,
	}, "head")
}

// withPeer runs a SpiceDB on a migrated database for as long as use takes.
func withPeer(ctx context.Context, url string, use func(*peer) error) error {
	store, err := datastores.NewDatastore(ctx,
		datastores.WithEngine(datastores.PostgresEngine),
		datastores.WithURI(url+"&jit=off"),
		datastores.WithFilterMaximumIDCount(chunk),
		datastores.WithEnableDatastoreMetrics(false),
		datastores.WithDisableWatchSupport(true),
		datastores.WithWriteAcquisitionTimeout(time.Minute))
	if err != nil {
		return err
	}
	defer store.Close()

	library, err := embedded.NewPermissions(embedded.Config{
		Datastore: store, DispatchChunkSize: chunk, MaxDepth: maxDepth,
		SchemaMode: datalayer.SchemaModeReadNewWriteNew, SchemaCacheMaxCostBytes: 16 << 20,
	})
	if err != nil {
		return err
	}
	defer library.Close()

	config := server.NewConfigWithOptionsAndDefaults()
	config.Datastore = store
	config.GRPCServer = util.GRPCServerConfig{Enabled: true, Network: util.BufferedNetwork}
	config.GRPCAuthFunc = func(ctx context.Context) (context.Context, error) { return ctx, nil }
	config.SilentlyDisableTelemetry, config.TelemetryEndpoint = true, ""
	config.MetricsAPI.HTTPEnabled, config.DisableGRPCLatencyHistogram = false, true
	config.DisableVersionResponse, config.EnableMemoryProtectionMiddleware = true, false
	config.DispatchChunkSize, config.DispatchMaxDepth = chunk, maxDepth
	config.StreamingAPITimeout = time.Hour // The import is one stream.
	// Only in this mode does the cached schema outlive a write.
	config.ExperimentalSchemaMode = "read-new-write-new"
	// Decisions are cached by revision. Fully consistent reads on a site that is
	// being written to would miss, and on this idle one they would always hit.
	config.DispatchCacheConfig.Enabled = false
	service, err := config.Complete(ctx)
	if err != nil {
		return err
	}
	running, stop := context.WithCancel(ctx)
	var group errgroup.Group
	group.Go(func() error { return service.Run(running) })
	defer func() {
		stop()
		_ = group.Wait() // A server that failed has failed the calls to it.
	}()

	conn, err := service.NewClient()
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(&peer{v1.NewPermissionsServiceClient(conn), v1.NewSchemaServiceClient(conn), library})
}

// write imports the schema and relationships, and leaves the tables as autovacuum soon would.
func (p *peer) write(ctx context.Context, url string, all []*v1.Relationship) error {
	if _, err := p.schemas.WriteSchema(ctx, &v1.WriteSchemaRequest{Schema: schema}); err != nil {
		return err
	}
	stream, err := p.api.ImportBulkRelationships(ctx)
	if err != nil {
		return err
	}
	for some := range slices.Chunk(all, 5000) {
		if err = stream.Send(&v1.ImportBulkRelationshipsRequest{Relationships: some}); err != nil {
			break
		}
	}
	if _, cause := stream.CloseAndRecv(); cause != nil || err != nil {
		return errors.Join(cause, err)
	}
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, `VACUUM ANALYZE`)
	return err
}
