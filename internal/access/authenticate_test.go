package access_test

import (
	"reflect"
	"strings"
	"testing"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

func TestHashesAreSalted(t *testing.T) {
	if a, b := access.HashPassword("x"), access.HashPassword("x"); a == b || !strings.HasPrefix(a, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Errorf("got %s and %s", a, b)
	}
}

func TestOnlyTheCurrentPasswordSignsIn(t *testing.T) {
	txns, auth := txn.NewManager(storetest.New(t, "bolt").Open(t)), access.NewAuthenticator()
	defer txns.Close()
	user := access.User{ID: object.NewID(), Name: "zoé"}
	setHash := func(hash string) {
		user.PasswordHash = hash
		if _, err := txns.Update(t.Context(), func(tx *txn.Tx) error { user.Save(tx); return nil }); err != nil {
			t.Fatal(err)
		}
	}
	try := func(name, password string, right bool) {
		t.Helper()
		var caller access.Caller
		err := txns.View(t.Context(), func(tx *txn.Tx) (err error) {
			caller, err = auth.Authenticate(tx, &access.Credentials{User: name, Password: password})
			return err
		})
		if right && (err != nil || !reflect.DeepEqual(*caller.User, user)) || !right && !object.Is(err, object.Unauthenticated) {
			t.Errorf("%q with %q: got %+v, %v", name, password, caller.User, err)
		}
	}
	setHash(access.HashPassword("old"))
	try("zoé", "old", true)
	try("zoe\u0301", "old", true)
	try("zoé", "", false)
	try("nobody", "old", false)
	try("no/name", "", false)

	setHash(access.HashPassword("new"))
	try("zoé", "old", false)
	try("zoé", "new", true)

	for _, damaged := range []string{"", "$argon2id$v=19$m=8,t=0,p=0$AAAA$AAAA", "$argon2id$v=19$m=8,t=1,p=1$AAAA$"} {
		setHash(damaged)
		try("zoé", "", false)
	}
}
