package cypher

import (
	"context"
	"errors"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/db"

	"collider/internal/base/fault"
)

// ErrChanged says that data changed under a statement, which may be tried again.
var ErrChanged = fault.New(fault.Conflict, "the graph kept changing while it was in use; try again")

// ErrCredentials says that Neo4j refused the user name or the password.
var ErrCredentials = fault.New(fault.DatabaseUnavailable, "Neo4j refused the credentials; check NEO4J_USERNAME and NEO4J_PASSWORD")

// LostRace reports whether err comes from a concurrent write, so that the same
// work may succeed at once.
func LostRace(err error) bool {
	return errors.Is(err, ErrChanged)
}

// translate turns the driver's errors into those that a user can act on.
func translate(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	// The driver's errors do not wrap the context's.
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if server, ok := errors.AsType[*neo4j.Neo4jError](err); ok {
		return translateServer(server)
	}
	_, misused := errors.AsType[*neo4j.UsageError](err)
	_, misread := errors.AsType[*db.ProtocolError](err)
	if misused || misread {
		return err
	}
	// Not every lost connection comes as a ConnectivityError: one that breaks in
	// mid-message does not, nor does an empty routing table.
	return unavailable(err, noAnswer)
}

func translateServer(err *neo4j.Neo4jError) error {
	switch err.Code {
	case "Neo.TransientError.Transaction.DeadlockDetected", "Neo.TransientError.Transaction.Outdated",
		"Neo.ClientError.Statement.EntityNotFound",
		// The driver has dropped the old leader, so another attempt finds the new one.
		"Neo.ClientError.Cluster.NotALeader",
		"Neo.ClientError.Schema.EquivalentSchemaRuleAlreadyExists", "Neo.ClientError.Schema.ConstraintAlreadyExists":
		return errors.Join(ErrChanged, err)
	case "Neo.ClientError.Transaction.TransactionTimedOut", "Neo.ClientError.Transaction.TransactionTimedOutClientConfiguration":
		return context.DeadlineExceeded
	case "Neo.ClientError.Security.Unauthorized", "Neo.ClientError.Security.AuthenticationRateLimit",
		"Neo.ClientError.Security.CredentialsExpired":
		return ErrCredentials
	case "Neo.ClientError.Transaction.InvalidBookmark", "Neo.ClientError.Transaction.InvalidBookmarkMixture":
		return fault.New(fault.InvalidRequest,
			"the Collider-Bookmark header is not from this database; send it as a reply gave it, or leave it out")
	case "Neo.ClientError.Transaction.Terminated", "Neo.ClientError.Transaction.LockClientStopped",
		"Neo.TransientError.Transaction.Terminated", "Neo.TransientError.Transaction.LockClientStopped":
		return unavailable(err, "Neo4j ended the transaction, at a shutdown or an administrator's command; try again")
	case "Neo.ClientError.Security.Forbidden", "Neo.ClientError.General.ForbiddenOnReadOnlyDatabase",
		"Neo.ClientError.General.WriteOnReadOnlyAccessDatabase":
		return fault.New(fault.ReadOnly,
			"Neo4j does not let Collider do this; check the user's privileges, and that the database takes writes").Because(err)
	case "Neo.DatabaseError.Transaction.TransactionStartFailed", "Neo.DatabaseError.Transaction.TransactionCommitFailed":
		return unavailable(err, "Neo4j could not carry out the transaction; check its log and its free disk space")
	case "Neo.ClientError.Database.DatabaseNotFound":
		return unavailable(err, "Neo4j has no such database; check NEO4J_DATABASE")
	case "Neo.ClientError.Schema.ConstraintValidationFailed":
		return fault.New(fault.Conflict, "a constraint in your Neo4j database refuses this data: %s", err.Msg).Because(err)
	case "Neo.TransientError.General.MemoryPoolOutOfMemoryError", "Neo.TransientError.General.TransactionMemoryLimit",
		"Neo.ClientError.General.TransactionOutOfMemoryError", "Neo.TransientError.General.OutOfMemoryError":
		return fault.Limit("dbms.memory.transaction.total.max", "Neo4j ran out of memory for this request; give it more").Because(err)
	}
	if err.Classification() == "TransientError" {
		return unavailable(err, noAnswer)
	}
	return err
}

const noAnswer = "Neo4j does not answer; check that it is running, and try again"

func unavailable(cause error, detail string) error {
	return fault.New(fault.DatabaseUnavailable, "%s", detail).Because(cause)
}
