package main

import (
	"context"
	"fmt"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/embedded"
	"golang.org/x/sync/errgroup"
)

// check names a permission or a relation of one resource.
type check struct{ kind, id, name string }

// asker answers checks for one viewer, in their order and fully consistently.
type asker func(ctx context.Context, viewer string, checks ...check) ([]bool, error)

// askLibrary spares a single check the cost of gRPC. The library has no bulk check.
func (p *peer) askLibrary(ctx context.Context, viewer string, checks ...check) ([]bool, error) {
	if len(checks) != 1 {
		return p.askAPI(ctx, viewer, checks...)
	}
	c := checks[0]
	result, err := p.library.Check(ctx, embedded.CheckRequest{
		ResourceType: c.kind, ResourceID: c.id, Permission: c.name, SubjectType: "user", SubjectID: viewer,
	})
	return []bool{result.HasPermission}, err
}

var fullyConsistent = &v1.Consistency{Requirement: &v1.Consistency_FullyConsistent{FullyConsistent: true}}

const (
	granted = v1.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION
	// SpiceDB validates a bulk check on one core, so a large one is sent in parts.
	bulksAtOnce = 4
)

func (p *peer) askAPI(ctx context.Context, viewer string, checks ...check) ([]bool, error) {
	subject := &v1.SubjectReference{Object: reference("user", viewer)}
	if len(checks) == 1 {
		c := checks[0]
		answer, err := p.api.CheckPermission(ctx, &v1.CheckPermissionRequest{
			Consistency: fullyConsistent, Resource: reference(c.kind, c.id), Permission: c.name, Subject: subject,
		})
		return []bool{answer.GetPermissionship() == granted}, err
	}
	answers := make([]bool, len(checks))
	var group errgroup.Group
	group.SetLimit(bulksAtOnce)
	for from := 0; from < len(checks); from += chunk {
		group.Go(func() error {
			to := min(from+chunk, len(checks))
			return p.askBulk(ctx, subject, checks[from:to], answers[from:to])
		})
	}
	return answers, group.Wait()
}

func (p *peer) askBulk(ctx context.Context, subject *v1.SubjectReference, checks []check, answers []bool) error {
	items := make([]*v1.CheckBulkPermissionsRequestItem, len(checks))
	for i, c := range checks {
		items[i] = &v1.CheckBulkPermissionsRequestItem{Resource: reference(c.kind, c.id), Permission: c.name, Subject: subject}
	}
	response, err := p.api.CheckBulkPermissions(ctx, &v1.CheckBulkPermissionsRequest{Consistency: fullyConsistent, Items: items})
	for i, pair := range response.GetPairs() {
		if failure := pair.GetError(); failure != nil {
			return fmt.Errorf("checking %v: %s", checks[i], failure.GetMessage())
		}
		answers[i] = pair.GetItem().GetPermissionship() == granted
	}
	return err
}

func reference(kind, id string) *v1.ObjectReference {
	return &v1.ObjectReference{ObjectType: kind, ObjectId: id}
}
