package publish

import (
	"cmp"
	"net/http"
	"net/url"
	"time"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// texts reads a body that is an object of just these keys, each a string.
func (r *request) texts(keys ...string) ([]string, error) {
	body, err := r.doc("")
	if err = cmp.Or(err, checkKeys(body, keys...)); err != nil {
		return nil, err
	}
	texts := make([]string, len(keys))
	for i, key := range keys {
		var given bool
		if texts[i], given, _ = optionalText(body, key); !given {
			return nil, object.BadRequest("the body needs %s, a string", key)
		}
	}
	return texts, nil
}

func secretResponse(status int, doc object.Doc) *response {
	return jsonResponse(status, doc).with("Cache-Control", "no-store")
}

func (c *call) login() (*response, error) {
	given, err := c.texts("user", "password")
	if err != nil {
		return nil, err
	}
	token, err := c.session.SignIn(given[0], given[1])
	answer := secretResponse(http.StatusOK, object.D("token", token.Secret, "expires", token.Expires))
	return answer.with("Set-Cookie", c.cookie(token.Secret, int(tree.SignInLife.Seconds()))), err
}

func (c *call) logout() (*response, error) {
	c.session.SignOut()
	return empty(http.StatusNoContent).with("Set-Cookie", c.cookie("", -1)), nil
}

func (c *call) me() (*response, error) {
	user, anonymous := c.session.Me()
	doc := object.D("user", user.Name, "groups", object.List(user.Groups))
	if wanted, err := c.flag("permissions"); !wanted {
		return jsonResponse(http.StatusOK, doc).tagged(nil), cmp.Or(err, anonymous)
	}
	if object.Is(anonymous, object.Unauthenticated) {
		doc = doc.With("user", nil)
	} else if anonymous != nil {
		return nil, anonymous
	}
	names, err := c.rootPermissions()
	return jsonResponse(http.StatusOK, doc.With("permissions", names)).tagged(nil), err
}

// rootPermissions is empty for a caller who may not ask the root for them.
func (c *call) rootPermissions() ([]any, error) {
	reasons, err := c.session.Permissions(nil, "")
	names := []any{}
	for _, reason := range reasons {
		names = append(names, string(reason.Permission))
	}
	if object.Is(err, object.Unauthenticated) || object.Is(err, object.NotFound) {
		err = nil
	}
	return names, err
}

func (c *call) changePassword() (*response, error) {
	_, anonymous := c.session.Me()
	given, err := c.texts("old", "new")
	if err := cmp.Or(anonymous, err); err != nil {
		return nil, err
	}
	return empty(http.StatusNoContent), c.session.ChangePassword(given[0], given[1])
}

func tokenDoc(token tree.Token) object.Doc {
	doc := object.D("name", token.Name, "created", token.Created, "expires", nil)
	if token.Expires != 0 {
		return doc.With("expires", token.Expires)
	}
	return doc
}

func (c *call) tokens() (*response, error) {
	tokens, err := c.session.Tokens()
	return itemsResponse(tokens, tokenDoc).tagged(nil), err
}

func (c *call) addToken() (*response, error) {
	_, anonymous := c.session.Me()
	body, err := c.doc("")
	name, named, _ := optionalText(body, "name")
	expires, errExpires := expiry(object.At[any](body, "expires"))
	if err := cmp.Or(anonymous, err, checkKeys(body, "name", "expires"), errExpires); err != nil {
		return nil, err
	} else if !named {
		return nil, object.BadRequest("the body needs name, a string")
	}
	token, err := c.session.AddToken(name, expires)
	answer := secretResponse(http.StatusCreated, tokenDoc(token).With("token", token.Secret))
	return answer.with("Location", c.base.viewURL(nil, "@tokens/"+url.PathEscape(token.Name))), err
}

// expiry reads an instant, a span from now such as "30d", or a number of seconds. Null is never.
func expiry(value any) (object.Instant, error) {
	const unixTime = 1e9 // taken for seconds from now, one would last for decades
	text, _ := value.(string)
	span, isSpan := object.ParseSpan(text)
	if seconds, ok := object.Number(value); ok {
		span, isSpan = time.Duration(seconds*float64(time.Second)), seconds > 0 && seconds < unixTime
	}
	switch instant, isInstant := object.ParseInstant(text); {
	case value == nil:
		return 0, nil
	case isInstant:
		return max(instant, 1), nil
	case isSpan:
		return object.Now() + object.Instant(span.Milliseconds()), nil
	}
	return 0, object.InvalidAt("/expires", `expected a time such as "2027-01-01T00:00:00Z", a span such as "30d", or seconds from now`)
}

func (c *call) deleteToken() (*response, error) {
	return empty(http.StatusNoContent), c.session.DeleteToken(c.arguments[0])
}
