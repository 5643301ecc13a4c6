openapi: 3.0.3

info:
  title: objserver
  version: 0.1.0
  description: |
    A tree of typed JSON objects.

    **Paths.** A URL path is a chain of names from the root, and `{path}` below stands for one or
    more of them: `/europe/pro/roger` is `/{path}`. A segment that starts with `@` is a view on
    the object before it. Each segment is percent-decoded once, `+` is a plus, and a trailing
    slash changes nothing. Every path in an answer is percent-encoded, starts with the server's
    base path, and can be sent back wherever a path is asked for.

    **Transactions.** Each request is one transaction, and is answered once its commit is durable.

    **Bodies.** A JSON body may come as `application/json`, with no `Content-Type`, or with the
    form type that `curl -d` sends. Key order, `null` and 64-bit integers are kept.

    **Methods.** Every route answers `OPTIONS` with its methods in `Allow`, and any other method
    that it lacks with a 405. Whatever answers `GET` also answers `HEAD`.

    **Failures** are RFC 9457 problems with a stable `code`. An unknown parameter is a 400.

    | Limit | |
    | --- | --- |
    | JSON body | 16 MiB |
    | one object | 8 MiB |
    | JSON nesting, tree depth | 64 |
    | requests in a batch, objects in an array | 10,000 |
    | objects in one move, copy, delete, import or bulk change | 100,000 |
    | an import's body | 128 MiB |
    | changes named in an event or a listed transaction | 1,000 |
    | an `Idempotency-Key` | 255 bytes, 24 hours |
    | indexes of all types, those on places included | 52 |
    | time for a query | 30 s |
    | one file; files in one form | 5 GiB; 10,000 |
    | a rendered page | 8 MiB, 2 s |
    | failed sign-ins from one address, in a minute | 10 for a user, 100 in all |

servers:
  - url: /

security:
  - basic: []
  - bearer: []
  - cookie: []
  - {}

tags:
  - {name: Objects, description: "Read, write, move and copy objects."}
  - {name: Fields, description: "Reach one value, sub-item or attached object."}
  - {name: Files, description: Store and serve bytes.}
  - {name: Pages, description: Render objects as HTML.}
  - {name: Queries, description: "Filter, sort, count and page."}
  - {name: Transactions, description: Make several changes at once.}
  - {name: History, description: "Look back, undo, and follow changes as they happen."}
  - {name: Transfer, description: "Import, export and back up."}
  - {name: Types, description: Say what objects hold and what containers take.}
  - {name: Sharing, description: Grant roles on a subtree.}
  - {name: Signing in, description: Get and revoke tokens.}
  - {name: Accounts, description: "Manage users, groups and roles."}
  - {name: Server, description: Watch the server itself.}

paths:
  /{path}:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: readObject
      tags: [Objects]
      summary: Read an object, its page or its bytes
      description: >-
        A caller who prefers `text/html` gets the type's `defaultView`, if it has one, and can then
        give the parameters of `@{view}`. A `File` answers with its bytes, as `@file` does, unless the
        caller names `application/json` in `Accept`. With `fields` or `expand` the answer is JSON.
        Below a shared container, the last segment is the id or the name of one of its members, and
        the answer carries that member's real `_path`. A name that several members have is a 409.
      parameters: &readParameters
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/expand"
        - $ref: "#/components/parameters/Range"
        - $ref: "#/components/parameters/IfRange"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &readResponses
        "200": {$ref: "#/components/responses/Negotiated"}
        "206": {$ref: "#/components/responses/PartialBytes"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "416": {$ref: "#/components/responses/RangeNotSatisfiable"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    head:
      operationId: checkObject
      tags: [Objects]
      summary: Read only the headers
      parameters: *readParameters
      responses: *readResponses
    put:
      operationId: putObject
      tags: [Objects]
      summary: Create an object or replace its fields
      description: >-
        An object that exists keeps its type, its id and its children. Sending what is already
        stored changes nothing.
      parameters: &putParameters
        - $ref: "#/components/parameters/parents"
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/Fields"}
      responses: &putResponses
        "200": {$ref: "#/components/responses/ObjectWritten"}
        "201": {$ref: "#/components/responses/ObjectCreated"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: addChildren
      tags: [Objects]
      summary: Add one child or several
      description: >-
        A child is named by its `_name`, else by `Slug`, else by its id. In a storage it is always
        named by its id. An array is added whole or not at all, and the pointers of its faults start
        with the position, as in `/3/age`. A multipart form adds a `File` for each part, under its
        file name made valid and free, and answers with the list of them.
      parameters: &addParameters
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/Slug"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/Children"}
      responses: &addResponses
        "201": {$ref: "#/components/responses/ChildrenCreated"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    patch:
      operationId: patchObject
      tags: [Objects]
      summary: Change some fields
      description: >-
        A field that is removed returns to its default. Without a precondition, patches sent at the
        same time all take effect.
      parameters: &writeParameters
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/Patch"}
      responses: &patchResponses
        "200": {$ref: "#/components/responses/ObjectWritten"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteObject
      tags: [Objects]
      summary: Delete an object
      description: >-
        An object that has children needs `recursive=true`. The root cannot be deleted.
      parameters: &deleteParameters
        - $ref: "#/components/parameters/recursive"
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      responses: &deleteResponses
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    options:
      operationId: listMethods
      tags: [Objects]
      summary: List the methods
      responses: &optionsResponses
        "200": {$ref: "#/components/responses/Preflight"}
        "204": {$ref: "#/components/responses/Methods"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "404": {$ref: "#/components/responses/NotFound"}

  /:
    get:
      operationId: readObjectAtRoot
      tags: [Objects]
      summary: Read an object, at the root
      parameters: *readParameters
      responses: *readResponses
    head:
      operationId: checkObjectAtRoot
      tags: [Objects]
      summary: Read only the headers, at the root
      parameters: *readParameters
      responses: *readResponses
    put:
      operationId: putObjectAtRoot
      tags: [Objects]
      summary: Create an object or replace its fields, at the root
      parameters: *putParameters
      requestBody: {$ref: "#/components/requestBodies/Fields"}
      responses: *putResponses
    post:
      operationId: addChildrenAtRoot
      tags: [Objects]
      summary: Add one child or several, at the root
      parameters: *addParameters
      requestBody: {$ref: "#/components/requestBodies/Children"}
      responses: *addResponses
    patch:
      operationId: patchObjectAtRoot
      tags: [Objects]
      summary: Change some fields, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Patch"}
      responses: *patchResponses
    delete:
      operationId: deleteObjectAtRoot
      tags: [Objects]
      summary: Delete an object, at the root
      parameters: *deleteParameters
      responses: *deleteResponses
    options:
      operationId: listMethodsAtRoot
      tags: [Objects]
      summary: List the methods, at the root
      responses: *optionsResponses

  /{path}/@json:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: readJSON
      tags: [Objects]
      summary: Read an object as JSON, whatever `Accept` says
      parameters: &jsonParameters
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/expand"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &jsonResponses
        "200": {$ref: "#/components/responses/ObjectRead"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@json:
    get:
      operationId: readJSONAtRoot
      tags: [Objects]
      summary: Read an object as JSON, whatever `Accept` says, at the root
      parameters: *jsonParameters
      responses: *jsonResponses

  /{path}/@update:
    parameters:
      - $ref: "#/components/parameters/path"
    post:
      operationId: updateObject
      tags: [Objects]
      summary: Change fields with MongoDB's update operators
      description: >-
        The result is validated like any write. An operator that does not fit its value is a 422 and
        changes nothing. Without a precondition, updates sent at the same time all take effect.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Operators"}
      responses: *patchResponses

  /@update:
    post:
      operationId: updateObjectAtRoot
      tags: [Objects]
      summary: Change fields with MongoDB's update operators, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Operators"}
      responses: *patchResponses

  /{path}/@fields/{field}:
    parameters:
      - $ref: "#/components/parameters/path"
      - $ref: "#/components/parameters/fieldPath"
    get:
      operationId: readField
      tags: [Fields]
      summary: Read a value, a list element or an attached object
      description: >-
        The ETag is that of the object that holds the value: the owner, or the attached object.
      parameters: &conditions
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &readFieldResponses
        "200": {$ref: "#/components/responses/Value"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putField
      tags: [Fields]
      summary: Set a value or an attached object
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Value"}
      responses: &putFieldResponses
        "200": {$ref: "#/components/responses/Value"}
        "201": {$ref: "#/components/responses/ValueCreated"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: appendToField
      tags: [Fields]
      summary: Append to a list
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Value"}
      responses: &appendResponses
        "201": {$ref: "#/components/responses/ValueCreated"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    patch:
      operationId: patchField
      tags: [Fields]
      summary: Change part of a value or of an attached object
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Patch"}
      responses: &patchFieldResponses
        "200": {$ref: "#/components/responses/Value"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteField
      tags: [Fields]
      summary: Remove a value, a list element or an attached object
      parameters: *writeParameters
      responses: &deleteFieldResponses
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@fields/{field}:
    parameters:
      - $ref: "#/components/parameters/fieldPath"
    get:
      operationId: readFieldAtRoot
      tags: [Fields]
      summary: Read a value, a list element or an attached object, at the root
      parameters: *conditions
      responses: *readFieldResponses
    put:
      operationId: putFieldAtRoot
      tags: [Fields]
      summary: Set a value or an attached object, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Value"}
      responses: *putFieldResponses
    post:
      operationId: appendToFieldAtRoot
      tags: [Fields]
      summary: Append to a list, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Value"}
      responses: *appendResponses
    patch:
      operationId: patchFieldAtRoot
      tags: [Fields]
      summary: Change part of a value or of an attached object, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Patch"}
      responses: *patchFieldResponses
    delete:
      operationId: deleteFieldAtRoot
      tags: [Fields]
      summary: Remove a value, a list element or an attached object, at the root
      parameters: *writeParameters
      responses: *deleteFieldResponses

  /{path}/@file:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: downloadFile
      tags: [Files]
      summary: Read a file's bytes
      description: >-
        An object that is no `File` is a 404.
      parameters: &downloadParameters
        - $ref: "#/components/parameters/Range"
        - $ref: "#/components/parameters/IfRange"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &downloadResponses
        "200": {$ref: "#/components/responses/Bytes"}
        "206": {$ref: "#/components/responses/PartialBytes"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "416": {$ref: "#/components/responses/RangeNotSatisfiable"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: uploadFile
      tags: [Files]
      summary: Store a file's bytes
      description: >-
        Creates the `File` if need be. Without a `Content-Type`, or with the form type that curl
        sends, the media type is taken from the name and then from the bytes. An upload that breaks
        off or is refused leaves the file as it was.
      parameters: *putParameters
      requestBody: {$ref: "#/components/requestBodies/Bytes"}
      responses: *putResponses

  /@file:
    get:
      operationId: downloadFileAtRoot
      tags: [Files]
      summary: Read a file's bytes, at the root
      parameters: *downloadParameters
      responses: *downloadResponses
    put:
      operationId: uploadFileAtRoot
      tags: [Files]
      summary: Store a file's bytes, at the root
      parameters: *putParameters
      requestBody: {$ref: "#/components/requestBodies/Bytes"}
      responses: *putResponses

  /{path}/@{view}:
    parameters:
      - $ref: "#/components/parameters/path"
      - $ref: "#/components/parameters/view"
    get:
      operationId: renderView
      tags: [Pages]
      summary: Render one of the type's page views
      description: >-
        The parameters choose the children in the template's `.Items`. A template that fails on this
        object is a 422, a page past 8 MiB a 413, and one that takes over 2 s a 503.
      parameters: &viewParameters
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/size"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &viewResponses
        "200": {$ref: "#/components/responses/HTML"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@{view}:
    parameters:
      - $ref: "#/components/parameters/view"
    get:
      operationId: renderViewAtRoot
      tags: [Pages]
      summary: Render one of the type's page views, at the root
      parameters: *viewParameters
      responses: *viewResponses

  /{path}/@move:
    parameters:
      - $ref: "#/components/parameters/path"
    post:
      operationId: moveObject
      tags: [Objects]
      summary: Move or rename an object
      description: >-
        The subtree goes along and every id is kept. Only the moved object's version rises. The root
        cannot be moved, nor an object into its own subtree.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Destination"}
      responses: &moveResponses
        "200": {$ref: "#/components/responses/ObjectWritten"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@move:
    post:
      operationId: moveObjectAtRoot
      tags: [Objects]
      summary: Move or rename an object, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Destination"}
      responses: *moveResponses

  /{path}/@copy:
    parameters:
      - $ref: "#/components/parameters/path"
    post:
      operationId: copyObject
      tags: [Objects]
      summary: Copy an object with its subtree
      description: >-
        Every copy has a new id, starts at version 1 and has no grants of its own.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Destination"}
      responses: &copyResponses
        "201": {$ref: "#/components/responses/ObjectCreated"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@copy:
    post:
      operationId: copyObjectAtRoot
      tags: [Objects]
      summary: Copy an object with its subtree, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Destination"}
      responses: *copyResponses

  /{path}/@batch:
    parameters:
      - $ref: "#/components/parameters/path"
    post:
      operationId: runBatch
      tags: [Transactions]
      summary: Run several requests as one transaction
      description: >-
        The requests run in order, and each sees what the earlier ones changed. The first to fail
        undoes them all: the answer is its problem and its status, with its position in `index`.
        Type changes, files' bytes and other batches cannot be part of a batch, and a request in it
        has no `dry_run` or `Authorization` of its own.
      parameters: &batchParameters
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/Batch"}
      responses: &batchResponses
        "200": {$ref: "#/components/responses/Batch"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@batch:
    post:
      operationId: runBatchAtRoot
      tags: [Transactions]
      summary: Run several requests as one transaction, at the root
      parameters: *batchParameters
      requestBody: {$ref: "#/components/requestBodies/Batch"}
      responses: *batchResponses

  /{path}/@items:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: listItems
      tags: [Queries]
      summary: Page through the children
      description: >-
        On a shared container, the items are the objects of its type from the whole tree.
      parameters: &listParameters
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/size"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/facets"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &listResponses
        "200": {$ref: "#/components/responses/Page"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: queryItems
      tags: [Queries]
      summary: Page through the children by a query in the body
      parameters: &postedParameters
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/size"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/facets"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/cursor"
      requestBody: {$ref: "#/components/requestBodies/Query"}
      responses: &postedResponses
        "200": {$ref: "#/components/responses/Page"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    patch:
      operationId: patchItems
      tags: [Queries]
      summary: Patch every child that matches
      description: >-
        The merge patch is applied to all of them or to none. A filter is required; `where={}`
        matches every child. A shared container takes no bulk change.
      parameters: &bulkPatchParameters
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/MergePatch"}
      responses: &bulkPatchResponses
        "200": {$ref: "#/components/responses/Count"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteItems
      tags: [Queries]
      summary: Delete every child that matches
      description: >-
        All of them are deleted or none. A filter is required; `where={}` matches every child.
      parameters: &bulkDeleteParameters
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/recursive"
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IdempotencyKey"
      responses: &bulkDeleteResponses
        "200": {$ref: "#/components/responses/Count"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@items:
    get:
      operationId: listItemsAtRoot
      tags: [Queries]
      summary: Page through the children, at the root
      parameters: *listParameters
      responses: *listResponses
    post:
      operationId: queryItemsAtRoot
      tags: [Queries]
      summary: Page through the children by a query in the body, at the root
      parameters: *postedParameters
      requestBody: {$ref: "#/components/requestBodies/Query"}
      responses: *postedResponses
    patch:
      operationId: patchItemsAtRoot
      tags: [Queries]
      summary: Patch every child that matches, at the root
      parameters: *bulkPatchParameters
      requestBody: {$ref: "#/components/requestBodies/MergePatch"}
      responses: *bulkPatchResponses
    delete:
      operationId: deleteItemsAtRoot
      tags: [Queries]
      summary: Delete every child that matches, at the root
      parameters: *bulkDeleteParameters
      responses: *bulkDeleteResponses

  /{path}/@search:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: search
      tags: [Queries]
      summary: Page through the descendants
      parameters: *listParameters
      responses: *listResponses
    post:
      operationId: querySearch
      tags: [Queries]
      summary: Page through the descendants by a query in the body
      parameters: *postedParameters
      requestBody: {$ref: "#/components/requestBodies/Query"}
      responses: *postedResponses

  /@search:
    get:
      operationId: searchAtRoot
      tags: [Queries]
      summary: Page through the descendants, at the root
      parameters: *listParameters
      responses: *listResponses
    post:
      operationId: querySearchAtRoot
      tags: [Queries]
      summary: Page through the descendants by a query in the body, at the root
      parameters: *postedParameters
      requestBody: {$ref: "#/components/requestBodies/Query"}
      responses: *postedResponses

  /{path}/@geo:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: searchByPlace
      tags: [Queries]
      summary: Find descendants by place
      description: >-
        Only objects whose type gives the field the format `geo-point` or `geo-flat` are found.
      parameters: &geoParameters
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/size"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/facets"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/field"
        - $ref: "#/components/parameters/near"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/circle"
        - $ref: "#/components/parameters/within"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &geoResponses
        "200": {$ref: "#/components/responses/Places"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: queryByPlace
      tags: [Queries]
      summary: Find descendants by place by a query in the body
      parameters: &geoQueryParameters
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/size"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/count"
        - $ref: "#/components/parameters/facets"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/field"
        - $ref: "#/components/parameters/near"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/circle"
        - $ref: "#/components/parameters/within"
        - $ref: "#/components/parameters/format"
      requestBody: {$ref: "#/components/requestBodies/GeoQuery"}
      responses: &geoQueryResponses
        "200": {$ref: "#/components/responses/Places"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@geo:
    get:
      operationId: searchByPlaceAtRoot
      tags: [Queries]
      summary: Find descendants by place, at the root
      parameters: *geoParameters
      responses: *geoResponses
    post:
      operationId: queryByPlaceAtRoot
      tags: [Queries]
      summary: Find descendants by place by a query in the body, at the root
      parameters: *geoQueryParameters
      requestBody: {$ref: "#/components/requestBodies/GeoQuery"}
      responses: *geoQueryResponses

  /{path}/@addable:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: listAddable
      tags: [Types]
      summary: List the types that a container takes
      parameters: &addableParameters
        - name: related
          in: query
          description: >-
            Adds `related`, the other types that a form needs: the object's own, and those that any of them
            extends, refers to or holds in a field. Their templates are empty. Also adds `places`, the location
            fields that the types of its descendants can have.
          schema: {type: boolean}
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &addableResponses
        "200": {$ref: "#/components/responses/Types"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@addable:
    get:
      operationId: listAddableAtRoot
      tags: [Types]
      summary: List the types that a container takes, at the root
      parameters: *addableParameters
      responses: *addableResponses

  /@types:
    get:
      operationId: listTypes
      tags: [Types]
      summary: List the types
      description: >-
        The built-in types are included. Like every `@types` route, this needs `manage` on the root.
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Types"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@types/{name}:
    parameters:
      - $ref: "#/components/parameters/typeName"
    get:
      operationId: readType
      tags: [Types]
      summary: Read a type
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Type"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putType
      tags: [Types]
      summary: Create or replace a type
      description: >-
        The answer comes once the stored objects are checked and converted and the indexes are
        built; from then on the type holds in every process. If a stored object would not meet it,
        the answer is a 409 naming that object and the type stays as it was. No default is filled
        into a stored object and no version rises. Built-in types cannot be changed.
      parameters:
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/TypeDefinition"}
      responses:
        "200": {$ref: "#/components/responses/Type"}
        "201": {$ref: "#/components/responses/Type"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteType
      tags: [Types]
      summary: Delete a type
      description: >-
        A type that is built in or in use is a 409.
      parameters:
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /{path}/@sharing:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: readSharing
      tags: [Sharing]
      summary: Read the grants made on an object
      description: >-
        Needs `share`. Grants from above are not listed; `@permissions` shows them.
      parameters: *conditions
      responses: &readSharingResponses
        "200": {$ref: "#/components/responses/Sharing"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putSharing
      tags: [Sharing]
      summary: Replace the grants made on an object
      description: >-
        Needs `share`, and nobody grants more than they hold. It writes this one object, whose
        version rises. Leaving the root without a Manager is a 409.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Sharing"}
      responses: &putSharingResponses
        "200": {$ref: "#/components/responses/Sharing"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@sharing:
    get:
      operationId: readSharingAtRoot
      tags: [Sharing]
      summary: Read the grants made on an object, at the root
      parameters: *conditions
      responses: *readSharingResponses
    put:
      operationId: putSharingAtRoot
      tags: [Sharing]
      summary: Replace the grants made on an object, at the root
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Sharing"}
      responses: *putSharingResponses

  /{path}/@permissions:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: listPermissions
      tags: [Sharing]
      summary: List what the caller, or another user, may do here
      parameters:
        - $ref: "#/components/parameters/user"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &permissionsResponses
        "200": {$ref: "#/components/responses/Permissions"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@permissions:
    get:
      operationId: listPermissionsAtRoot
      tags: [Sharing]
      summary: List what the caller, or another user, may do here, at the root
      parameters:
        - $ref: "#/components/parameters/user"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: *permissionsResponses

  /@login:
    post:
      operationId: signIn
      tags: [Signing in]
      summary: Trade a password for a token and a cookie
      description: >-
        The token lasts 30 days, or until `@logout` or a change of the user's password.
      security: []
      requestBody: {$ref: "#/components/requestBodies/SignIn"}
      responses:
        "200": {$ref: "#/components/responses/SignedIn"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@logout:
    post:
      operationId: signOut
      tags: [Signing in]
      summary: Revoke the token that the request came with, and clear the cookie
      responses:
        "204": {$ref: "#/components/responses/SignedOut"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@me:
    get:
      operationId: readCaller
      tags: [Signing in]
      summary: Ask who the caller is
      parameters:
        - name: permissions
          in: query
          description: Adds the caller's permissions on the root, and answers an anonymous caller too, with a null `user`.
          schema: {type: boolean}
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Me"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@password:
    post:
      operationId: changePassword
      tags: [Signing in]
      summary: Change the caller's password
      description: >-
        It ends the caller's other sign-ins, but not their tokens for scripts. A wrong old password
        is a 403, and counts as a failed sign-in.
      parameters:
        - $ref: "#/components/parameters/dry_run"
      requestBody: {$ref: "#/components/requestBodies/PasswordChange"}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@tokens:
    get:
      operationId: listTokens
      tags: [Signing in]
      summary: List the caller's tokens for scripts
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/Tokens"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: addToken
      tags: [Signing in]
      summary: Make a token for a script
      description: >-
        The token acts as the caller. This answer is the only one that holds it.
      parameters:
        - $ref: "#/components/parameters/dry_run"
      requestBody: {$ref: "#/components/requestBodies/NewToken"}
      responses:
        "201": {$ref: "#/components/responses/TokenCreated"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@tokens/{name}:
    parameters:
      - $ref: "#/components/parameters/tokenName"
    delete:
      operationId: deleteToken
      tags: [Signing in]
      summary: Revoke a token
      parameters:
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IdempotencyKey"
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@users:
    get:
      operationId: listUsers
      tags: [Accounts]
      summary: List the users
      description: >-
        Like every `@users` route, this needs `manage` on the root.
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/Users"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@users/{name}:
    parameters:
      - $ref: "#/components/parameters/accountName"
    get:
      operationId: readUser
      tags: [Accounts]
      summary: Read a user
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/User"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putUser
      tags: [Accounts]
      summary: Create or change a user
      description: >-
        A key that is left out stays as it is. A new password ends the user's sign-ins. Taking the
        root's last Manager out of their group is a 409.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/User"}
      responses:
        "200": {$ref: "#/components/responses/User"}
        "201": {$ref: "#/components/responses/User"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteUser
      tags: [Accounts]
      summary: Delete a user
      description: >-
        Their tokens end, and a later user of that name gets none of their grants. Deleting the
        root's last Manager is a 409.
      parameters: *writeParameters
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@groups:
    get:
      operationId: listGroups
      tags: [Accounts]
      summary: List the groups
      description: >-
        Like every `@groups` route, this needs `manage` on the root.
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/Groups"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@groups/{name}:
    parameters:
      - $ref: "#/components/parameters/accountName"
    get:
      operationId: readGroup
      tags: [Accounts]
      summary: Read a group
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/Group"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putGroup
      tags: [Accounts]
      summary: Create or change a group
      description: >-
        Its members are the users who list it in `groups`.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Group"}
      responses:
        "200": {$ref: "#/components/responses/Group"}
        "201": {$ref: "#/components/responses/Group"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteGroup
      tags: [Accounts]
      summary: Delete a group
      description: >-
        A later group of that name gets none of its grants or members. Leaving the root without a
        Manager is a 409.
      parameters: *writeParameters
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@roles:
    get:
      operationId: listRoles
      tags: [Accounts]
      summary: List the roles
      description: >-
        Like every `@roles` route, this needs `manage` on the root.
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/Roles"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@roles/{name}:
    parameters:
      - $ref: "#/components/parameters/accountName"
    get:
      operationId: readRole
      tags: [Accounts]
      summary: Read a role
      parameters: *conditions
      responses:
        "200": {$ref: "#/components/responses/Role"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putRole
      tags: [Accounts]
      summary: Create or change a role
      description: >-
        A change holds for every grant of the role at once. A built-in role is a 409.
      parameters: *writeParameters
      requestBody: {$ref: "#/components/requestBodies/Role"}
      responses:
        "200": {$ref: "#/components/responses/Role"}
        "201": {$ref: "#/components/responses/Role"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteRole
      tags: [Accounts]
      summary: Delete a role
      description: >-
        Grants of it count for nothing, unless it is made again. A built-in role is a 409.
      parameters: *writeParameters
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /{path}/@history:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: listVersions
      tags: [History]
      summary: List an object's versions, newest first
      description: >-
        Versions older than the history that the server keeps are left out.
      parameters: &windowParameters
        - $ref: "#/components/parameters/windowSize"
        - $ref: "#/components/parameters/before"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &historyResponses
        "200": {$ref: "#/components/responses/Versions"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@history:
    get:
      operationId: listVersionsAtRoot
      tags: [History]
      summary: List an object's versions, newest first, at the root
      parameters: *windowParameters
      responses: *historyResponses

  /{path}/@history/{version}:
    parameters:
      - $ref: "#/components/parameters/path"
      - $ref: "#/components/parameters/version"
    get:
      operationId: readVersion
      tags: [History]
      summary: Read an object as it was
      description: >-
        `_path` is where the object is now, and today's grants decide which fields the caller may read.
      parameters: *conditions
      responses: &versionResponses
        "200": {$ref: "#/components/responses/ObjectRead"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@history/{version}:
    parameters:
      - $ref: "#/components/parameters/version"
    get:
      operationId: readVersionAtRoot
      tags: [History]
      summary: Read an object as it was, at the root
      parameters: *conditions
      responses: *versionResponses

  /{path}/@transactions:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: listTransactions
      tags: [History]
      summary: List the commits that touched a subtree, newest first
      description: >-
        Each holds its changes to those objects of the subtree that the caller may see now.
      parameters: *windowParameters
      responses: &transactionsResponses
        "200": {$ref: "#/components/responses/Transactions"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@transactions:
    get:
      operationId: listTransactionsAtRoot
      tags: [History]
      summary: List the commits that touched a subtree, newest first, at the root
      parameters: *windowParameters
      responses: *transactionsResponses

  /@transactions/{id}/undo:
    parameters:
      - $ref: "#/components/parameters/undoneID"
    post:
      operationId: undoTransaction
      tags: [History]
      summary: Reverse a whole commit as a new one
      description: >-
        It needs the permissions that doing the same by hand would. Versions only rise. A 409 says
        what is in the way: `overtaken`, with the objects that later commits changed in `paths`,
        `parent_gone`, `purged`, `name_taken`, `value_taken`, `not_empty`, `cycle` or `type_not_met`.
      parameters:
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IdempotencyKey"
      responses:
        "200": {$ref: "#/components/responses/Undone"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /{path}/@trash:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: listTrash
      tags: [History]
      summary: List the deletions that can still be undone
      description: >-
        The deletions below the object, newest first. Undoing a `transaction` brings its objects back.
      parameters: *windowParameters
      responses: &trashResponses
        "200": {$ref: "#/components/responses/Trash"}
        "304": {$ref: "#/components/responses/NotModified"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@trash:
    get:
      operationId: listTrashAtRoot
      tags: [History]
      summary: List the deletions that can still be undone, at the root
      parameters: *windowParameters
      responses: *trashResponses

  /@trash/{transaction}:
    parameters:
      - $ref: "#/components/parameters/purgedID"
    delete:
      operationId: purgeDeletion
      tags: [History]
      summary: Erase for good what a commit deleted
      description: >-
        Needs `manage`. The objects' earlier versions and their files' bytes are erased too.
      parameters:
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IdempotencyKey"
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /{path}/@changes:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: followChanges
      tags: [History]
      summary: Follow the commits that touch a subtree
      description: >-
        Server-Sent Events, one for each commit, in commit order, from any process. The stream is live
        once its headers arrive. It ends when the caller's credentials or access do, when the client
        leaves it unread for 10 s, and when the server stops. Resuming from a transaction that the
        log does not hold is a 410.
      parameters: &changesParameters
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/LastEventID"
      responses: &changesResponses
        "200": {$ref: "#/components/responses/Events"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@changes:
    get:
      operationId: followChangesAtRoot
      tags: [History]
      summary: Follow the commits that touch a subtree, at the root
      parameters: *changesParameters
      responses: *changesResponses

  /{path}/@import:
    parameters:
      - $ref: "#/components/parameters/path"
    post:
      operationId: importObjects
      tags: [Transfer]
      summary: Add or update objects from a file
      description: >-
        All rows go in, or none. The format is told by `Content-Type`, or else by the content, and so are
        a table's encoding, separator, decimal mark and header. What cannot be told is a 422 that names the
        `parameter` which settles it. A row whose `_pid` is another row's `_id` goes under that row.
      parameters: &importParameters
        - name: type
          in: query
          description: The type of the rows that have no `_type`.
          schema: {type: string}
        - name: name
          in: query
          description: The column that names the objects. By default `_name`, else their ids do.
          schema: {type: string}
        - name: mode
          in: query
          description: An upsert merges a row into the object that has its name.
          schema: {type: string, enum: [create, upsert], default: create}
        - name: format
          in: query
          description: The file's format, whatever `Content-Type` and the content say.
          schema: {$ref: "#/components/schemas/FileFormat"}
        - name: encoding
          in: query
          description: A text's character set, such as `windows-1252`.
          schema: {type: string}
        - name: separator
          in: query
          description: The one character between cells, or `tab`.
          schema: {type: string}
        - name: decimal
          in: query
          description: The decimal mark.
          schema: {type: string, enum: [point, comma]}
        - name: dates
          in: query
          description: The order in dates such as 03/04/2024.
          schema: {type: string, enum: [dmy, mdy, ymd]}
        - name: timezone
          in: query
          description: The IANA zone of times that name none.
          schema: {type: string, default: UTC}
        - name: header
          in: query
          description: The row that holds the columns' names.
          schema: {type: integer, minimum: 1}
        - name: sheet
          in: query
          description: The name of a workbook's sheet.
          schema: {type: string}
        - name: field
          in: query
          description: The field that takes the point of `lon` and `lat` columns, or a feature's geometry.
          schema: {type: string}
        - name: text
          in: query
          description: The columns without a type that must stay text, with commas between.
          schema: {type: string}
        - $ref: "#/components/parameters/dry_run"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: {$ref: "#/components/requestBodies/Import"}
      responses: &importResponses
        "200": {$ref: "#/components/responses/Imported"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Gone"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedMediaType"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@import:
    post:
      operationId: importObjectsAtRoot
      tags: [Transfer]
      summary: Add or update objects from a file, at the root
      parameters: *importParameters
      requestBody: {$ref: "#/components/requestBodies/Import"}
      responses: *importResponses

  /{path}/@export:
    parameters:
      - $ref: "#/components/parameters/path"
    get:
      operationId: exportObjects
      tags: [Transfer]
      summary: Download all that a search matches
      description: >-
        The objects are those of one moment. Without `sort` they come level by level, so each follows its
        container. A table past a spreadsheet's limits is a 413, and text that a workbook cannot hold a 422.
      parameters: &exportParameters
        - name: format
          in: query
          description: The file's format. By default it is JSON Lines.
          schema: {$ref: "#/components/schemas/FileFormat"}
        - name: field
          in: query
          description: With `geojson`, the field that gives the geometry. By default it is each object's first location.
          schema: {type: string}
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/whereShort"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/fields"
      responses: &exportResponses
        "200": {$ref: "#/components/responses/Export"}
        "307": {$ref: "#/components/responses/Moved"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@export:
    get:
      operationId: exportObjectsAtRoot
      tags: [Transfer]
      summary: Download all that a search matches, at the root
      parameters: *exportParameters
      responses: *exportResponses

  /@backup:
    get:
      operationId: backUp
      tags: [Transfer]
      summary: Download an archive of everything
      description: >-
        Objects, types, users, grants, history and files, as they were at one moment, for `objserver restore`.
        It needs `manage` on the root, and is the only answer that holds the hashes of passwords and tokens.
      responses:
        "200": {$ref: "#/components/responses/Backup"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@errors:
    get:
      operationId: listFailures
      tags: [Server]
      summary: List recent failures, newest first
      description: >-
        Needs `manage` on the root. Each process keeps, in memory, its last 100 faults and its last
        100 refusals.
      parameters:
        - $ref: "#/components/parameters/requestId"
      responses:
        "200": {$ref: "#/components/responses/Failures"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@id/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: findByID
      tags: [Objects]
      summary: Find an object by its id
      responses:
        "307": {$ref: "#/components/responses/Found"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@admin:
    get:
      operationId: openAdmin
      tags: [Server]
      summary: Open the admin UI
      description: >-
        A browser that opens `/` is led here. The page is open, and signs in through this API.
      security: []
      responses: &admin
        "200":
          description: The page, or one of its files.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            "*/*": {}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "404": {$ref: "#/components/responses/NotFound"}

  /@admin/{place}:
    get:
      operationId: openAdminPlace
      tags: [Server]
      summary: Open a place in the admin UI
      security: []
      parameters:
        - name: place
          in: path
          required: true
          description: An object's path and a tab, or a screen. It spans segments, and any query is the UI's.
          schema: {type: string}
      responses: *admin

  /@health:
    get:
      operationId: checkHealth
      tags: [Server]
      summary: Ask whether the process is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "400": {$ref: "#/components/responses/BadRequest"}

  /@ready:
    get:
      operationId: checkReady
      tags: [Server]
      summary: Ask whether the store answers
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@metrics:
    get:
      operationId: readMetrics
      tags: [Server]
      summary: Read the metrics
      description: >-
        Needs `manage` on the root. No label holds a path.
      responses:
        "200": {$ref: "#/components/responses/Metrics"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /@openapi.json:
    get:
      operationId: readDescription
      tags: [Server]
      summary: Read this description
      description: >-
        Anybody may read it. For callers who may view the root it also has a schema `type.NAME` for
        each type.
      responses:
        "200": {$ref: "#/components/responses/Description"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "429": {$ref: "#/components/responses/TooOften"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

components:
  securitySchemes:
    basic:
      type: http
      scheme: basic
      description: Nothing is allowed until it is granted. The first user is `admin`.
    bearer:
      type: http
      scheme: bearer
      description: A token from `@login` or `@tokens`.
    cookie:
      type: apiKey
      in: cookie
      name: objserver
      description: >-
        Set by `@login`. It counts only without an `Authorization` header, and one that has run out
        counts as no credentials.

  parameters:
    path:
      name: path
      in: path
      required: true
      description: >-
        One or more names. It spans segments: the slashes between the names are sent as they
        are, and each name is percent-encoded by itself.
      schema: {type: string, minLength: 1}
      example: europe/pro/roger
    fieldPath:
      name: field
      in: path
      required: true
      description: >-
        A field's name, then any number of keys, list indexes and `_id`s of sub-items. It spans
        segments, as `path` does.
      schema: {type: string, minLength: 1}
      example: comments/0/text
    view:
      name: view
      in: path
      required: true
      description: A key of `views` in the object's type, or in one that it extends.
      schema: {$ref: "#/components/schemas/ViewName"}
      example: card
    typeName:
      name: name
      in: path
      required: true
      schema: {type: string, minLength: 1}
      example: Employee
    accountName:
      name: name
      in: path
      required: true
      description: Like an object's name, but without a colon.
      schema: {$ref: "#/components/schemas/Name"}
      example: ann
    tokenName:
      name: name
      in: path
      required: true
      schema: {$ref: "#/components/schemas/Name"}
      example: nightly
    user:
      name: user
      in: query
      description: Another user, whose permissions come with their grants. Needs `share`.
      schema: {type: string}
    requestId:
      name: requestId
      in: query
      description: Only the failures of the request with this `X-Request-Id`.
      schema: {type: string}
    id:
      name: id
      in: path
      required: true
      schema: {$ref: "#/components/schemas/ID"}
    version:
      name: version
      in: path
      required: true
      schema: {type: integer, format: int64, minimum: 1}
    undoneID:
      name: id
      in: path
      required: true
      schema: {$ref: "#/components/schemas/TransactionID"}
    purgedID:
      name: transaction
      in: path
      required: true
      schema: {$ref: "#/components/schemas/TransactionID"}
    windowSize:
      name: size
      in: query
      description: Items on a page.
      schema: {type: integer, minimum: 1, maximum: 1000, default: 100}
    before:
      name: before
      in: query
      description: Only what is older than this version or transaction. `next` sets it.
      schema: {type: integer, format: int64, minimum: 0}
    after:
      name: after
      in: query
      description: Start after this transaction, not from now. `Last-Event-ID` overrides it.
      schema: {$ref: "#/components/schemas/TransactionID"}

    LastEventID:
      name: Last-Event-ID
      in: header
      description: The `id` of the last event received. The stream goes on after it.
      schema: {$ref: "#/components/schemas/TransactionID"}
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: >-
        Makes a write safe to send again. For 24 hours, the same request from the same caller with
        the same key gets the first answer, with `Idempotent-Replayed: true`, and changes nothing.
        Another request with the key is a 422, `key_reused`. A dry run or a failure does not spend it.
      schema: {type: string, minLength: 1, maxLength: 255}
    IfMatch:
      name: If-Match
      in: header
      description: >-
        ETags, or `*` for any object. On a write, the ETag of any representation of the object's
        current id and version will do, and the check is part of the commit.
      schema: {type: string}
    IfNoneMatch:
      name: If-None-Match
      in: header
      description: ETags, or `*` for any object. A match is a 304 on a read and a 412 on a write.
      schema: {type: string}
    Range:
      name: Range
      in: header
      description: The parts of a file's bytes to send.
      schema: {type: string}
      example: bytes=0-1023
    IfRange:
      name: If-Range
      in: header
      description: An ETag. Unless it is the current one, `Range` is ignored.
      schema: {type: string}
    Slug:
      name: Slug
      in: header
      description: >-
        A wish for the child's name, which is made valid and then free: `a.txt`, `a-1.txt`.
        A storage ignores it.
      schema: {type: string}

    dry_run:
      name: dry_run
      in: query
      description: Do everything but commit.
      schema: {type: boolean, default: false}
    parents:
      name: parents
      in: query
      description: Create the missing ancestors too.
      schema: {type: boolean, default: false}
    recursive:
      name: recursive
      in: query
      description: Delete the descendants too.
      schema: {type: boolean, default: false}
    expand:
      name: expand
      in: query
      description: "`items` adds `_items`, and `parents` adds `_parents`."
      explode: false
      schema:
        type: array
        items: {type: string, enum: [items, parents]}
    fields:
      name: fields
      in: query
      description: >-
        Keep only these dotted paths and the server's keys. In a query, `_name` alone gives just
        `_name` and `_path`, and loads no object.
      schema: {type: string}
      example: name,address.city

    page:
      name: page
      in: query
      description: Counts from 1. A page past the end is empty.
      schema: {$ref: "#/components/schemas/PageNumber"}
    size:
      name: size
      in: query
      description: Items on a page.
      schema: {$ref: "#/components/schemas/PageSize"}
    sort:
      name: sort
      in: query
      description: >-
        Dotted paths, with `-` for descending, in MongoDB's order of values. Ties go by `_name`
        and then `_id`, in the direction of the last key.
      schema: {type: string, default: _name}
      example: -age,name
    where:
      name: where
      in: query
      description: A filter, as JSON.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Filter"}
    whereShort:
      name: where.*
      in: query
      description: >-
        The short form of a filter: any number of parameters such as `where.city=Bern` and
        `where.age:gte=30`, which must all hold. `:in`, `:nin` and `:all` take values separated
        by commas. The schema decides a value's type; without one, `8000` matches both the number
        and the text.
      style: form
      explode: true
      schema:
        type: object
        additionalProperties: {type: string}
    type:
      name: type
      in: query
      description: Only objects of this type.
      schema: {type: string}
    depth:
      name: depth
      in: query
      description: Only objects at most this many levels down.
      schema: {type: integer, minimum: 1}
    q:
      name: q
      in: query
      description: >-
        Words that must all occur in the name or in the type's `text` fields. Case and accents do
        not count.
      schema: {type: string}
    count:
      name: count
      in: query
      description: "`false` leaves out `total` and `pages`, and saves counting."
      schema: {type: boolean, default: true}
    facets:
      name: facets
      in: query
      description: Dotted paths whose values are counted over all the matches.
      schema: {type: string}
      example: city,tags
    explain:
      name: explain
      in: query
      description: Say which index served the query.
      schema: {type: boolean, default: false}
    cursor:
      name: cursor
      in: query
      description: Taken from `next`. It holds the whole query and the place to go on from.
      schema: {type: string}

    field:
      name: field
      in: query
      description: The location field. Required if there are several and `type` does not settle it.
      schema: {type: string}
    near:
      name: near
      in: query
      description: >-
        `lon,lat`. Gives each item a `_distance`, and puts the nearest first unless `sort` is given.
      schema: {type: string}
      example: 8.54,47.37
    radius:
      name: radius
      in: query
      description: The greatest distance from `near`, in the unit of `_distance`.
      schema: {type: number, minimum: 0}
    bbox:
      name: bbox
      in: query
      description: >-
        `west,south,east,north`, edges included. A west above the east crosses the antimeridian.
      schema: {type: string}
      example: 5.9,45.8,10.5,47.8
    circle:
      name: circle
      in: query
      description: "`x,y,r`: a flat circle in coordinate units, edge included."
      schema: {type: string}
      example: 0,0,4
    within:
      name: within
      in: query
      description: An area, as JSON.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Area"}
    format:
      name: format
      in: query
      description: "`geojson` answers with a FeatureCollection."
      schema: {$ref: "#/components/schemas/GeoFormat"}

  headers:
    RequestID:
      description: Names the request in the server's log.
      required: true
      schema: {type: string, minLength: 1}
    ETag:
      description: A strong validator, which differs whenever the answer would.
      required: true
      schema: {$ref: "#/components/schemas/ETag"}
    OptionalETag:
      description: A strong validator, if the answer is one object or was asked for with GET.
      schema: {$ref: "#/components/schemas/ETag"}
    TransactionID:
      description: >-
        The number of the commit. Absent on a dry run, and if nothing changed and there was no
        `Idempotency-Key` to store.
      schema: {$ref: "#/components/schemas/TransactionID"}
    Location:
      description: The object's path.
      required: true
      schema: {$ref: "#/components/schemas/Path"}
    OptionalLocation:
      description: The object's path, if the request gave one object a new path.
      schema: {$ref: "#/components/schemas/Path"}
    Sandbox:
      description: Puts the content in an origin of its own, where no script runs.
      required: true
      schema: {type: string, pattern: "^sandbox"}
    Disposition:
      description: The file's name, as `filename*` if it is not plain ASCII.
      required: true
      schema: {type: string, pattern: "^inline; filename"}
    Attachment:
      description: A name to save the answer under.
      required: true
      schema: {type: string, pattern: "^attachment; filename"}
    Allow:
      description: The methods of this route.
      required: true
      schema: {type: string}

  requestBodies:
    Sharing:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Sharing"}
    SignIn:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/SignIn"}
    PasswordChange:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/PasswordChange"}
    NewToken:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/NewToken"}
    User:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/UserChange"}
    Group:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Group"}
    Role:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Role"}
    Fields:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Fields"}
    Children:
      required: true
      content:
        application/json:
          schema:
            oneOf:
              - $ref: "#/components/schemas/Fields"
              - type: array
                maxItems: 10000
                items: {$ref: "#/components/schemas/Fields"}
        multipart/form-data:
          schema:
            description: Every part is a file. The names of the form's fields do not count.
            type: object
            additionalProperties: {$ref: "#/components/schemas/Bytes"}
    Import:
      description: The file, of up to 128 MiB, by itself or as the one file of a form.
      required: true
      content:
        text/csv: {schema: {$ref: "#/components/schemas/Bytes"}}
        text/tab-separated-values: {schema: {$ref: "#/components/schemas/Bytes"}}
        application/json: {schema: {$ref: "#/components/schemas/Bytes"}}
        application/x-ndjson: {schema: {$ref: "#/components/schemas/Bytes"}}
        application/geo+json: {schema: {$ref: "#/components/schemas/Bytes"}}
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {$ref: "#/components/schemas/Bytes"}}
        multipart/form-data: {schema: {$ref: "#/components/schemas/Bytes"}}
        "*/*": {schema: {$ref: "#/components/schemas/Bytes"}}
    Bytes:
      content: &bytes
        "*/*":
          schema: {$ref: "#/components/schemas/Bytes"}
    Value:
      required: true
      content: &value
        application/json:
          schema: {$ref: "#/components/schemas/Value"}
    Operators:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Operators"}
    Patch:
      description: A JSON Merge Patch (RFC 7396), or a JSON Patch (RFC 6902) under its own media type.
      required: true
      content:
        application/merge-patch+json:
          schema: {$ref: "#/components/schemas/Fields"}
        application/json:
          schema: {$ref: "#/components/schemas/Fields"}
        application/json-patch+json:
          schema: {$ref: "#/components/schemas/JSONPatch"}
    MergePatch:
      description: A JSON Merge Patch (RFC 7396).
      required: true
      content:
        application/merge-patch+json:
          schema: {$ref: "#/components/schemas/Fields"}
        application/json:
          schema: {$ref: "#/components/schemas/Fields"}
    Destination:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Destination"}
    Batch:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Batch"}
    Query:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Query"}
    GeoQuery:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/GeoQuery"}
    TypeDefinition:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/TypeDefinition"}

  responses:
    ObjectRead:
      description: The object.
      headers:
        X-Request-Id: &requestID {$ref: "#/components/headers/RequestID"}
        ETag: {$ref: "#/components/headers/ETag"}
      content: &object
        application/json:
          schema: {$ref: "#/components/schemas/Object"}
    Negotiated:
      description: The object, its default page or its bytes.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Vary:
          description: Names `Accept`.
          required: true
          schema: {type: string}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Object"}
        text/html:
          schema: {type: string}
        "*/*":
          schema: {$ref: "#/components/schemas/Bytes"}
    HTML:
      description: The page.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Content-Security-Policy: {$ref: "#/components/headers/Sandbox"}
      content:
        text/html:
          schema: {type: string}
    Bytes:
      description: The file's bytes, under its `contentType`.
      headers: &download
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Content-Security-Policy: {$ref: "#/components/headers/Sandbox"}
        Content-Disposition: {$ref: "#/components/headers/Disposition"}
      content: *bytes
    PartialBytes:
      description: The range that `Content-Range` names, or several as `multipart/byteranges`.
      headers: *download
      content: *bytes
    Value:
      description: The value, or the attached object.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Transaction-Id: {$ref: "#/components/headers/TransactionID"}
      content: *value
    ValueCreated:
      description: The new value, or the new attached object.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Location: {$ref: "#/components/headers/Location"}
        Transaction-Id: {$ref: "#/components/headers/TransactionID"}
      content: *value
    ObjectWritten:
      description: The object as it now is.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Location: {$ref: "#/components/headers/OptionalLocation"}
        Transaction-Id: &transactionID {$ref: "#/components/headers/TransactionID"}
      content: *object
    ObjectCreated:
      description: The new object.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
        Location: {$ref: "#/components/headers/Location"}
        Transaction-Id: *transactionID
      content: *object
    ChildrenCreated:
      description: The new child or, for an array or a form, the new children in the order sent.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/OptionalETag"}
        Location: {$ref: "#/components/headers/OptionalLocation"}
        Transaction-Id: *transactionID
      content:
        application/json:
          schema:
            oneOf:
              - $ref: "#/components/schemas/Object"
              - $ref: "#/components/schemas/ObjectList"
    Deleted:
      description: It is deleted.
      headers: &written
        X-Request-Id: *requestID
        Transaction-Id: *transactionID
    Imported:
      description: Every row went in. If there was only one, `Location` is its path.
      headers:
        X-Request-Id: *requestID
        Location: {$ref: "#/components/headers/OptionalLocation"}
        Transaction-Id: *transactionID
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Imported"}
    Export:
      description: The objects. An answer that is shorter than its `Content-Length` has broken off.
      headers: &attachment
        X-Request-Id: *requestID
        Content-Disposition: {$ref: "#/components/headers/Attachment"}
      content:
        application/x-ndjson: {schema: {$ref: "#/components/schemas/Bytes"}}
        application/json:
          schema: {type: array, items: {type: object}}
        application/geo+json:
          schema: {type: object, required: [type, features]}
        text/csv: {schema: {$ref: "#/components/schemas/Bytes"}}
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {$ref: "#/components/schemas/Bytes"}}
    Backup:
      description: The archive, a compressed tar file.
      headers: *attachment
      content:
        application/gzip: {schema: {$ref: "#/components/schemas/Bytes"}}
    Count:
      description: How many children matched.
      headers: *written
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Count"}
    Batch:
      description: Every request succeeded.
      headers: *written
      content:
        application/json:
          schema: {$ref: "#/components/schemas/BatchResult"}
    Page:
      description: One page of the matches.
      headers: &listed
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/OptionalETag"}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Page"}
    Places:
      description: One page of the matches, as GeoJSON if `format` asks for it.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Page"}
        application/geo+json:
          schema: {$ref: "#/components/schemas/FeatureCollection"}
    Versions:
      description: One page of the versions.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/VersionList"}
    Transactions:
      description: One page of the commits.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/TransactionList"}
    Trash:
      description: One page of the deletions.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/DeletionList"}
    Undone:
      description: The commit is reversed.
      headers: *written
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Undone"}
    Events:
      description: >-
        The stream. Each event's `id` is a transaction's, and its `data` is a `Transaction` as JSON.
        A comment is sent after 15 s of quiet.
      headers:
        X-Request-Id: *requestID
        Transaction-Id:
          description: The commit that the stream starts after, to resume from until an event arrives.
          schema: {$ref: "#/components/schemas/TransactionID"}
      content:
        text/event-stream:
          schema:
            oneOf:
              - {type: string, description: The whole stream.}
              - type: object
                description: Each event, for tools that parse the stream.
                required: [id, data]
                properties:
                  id: {$ref: "#/components/schemas/TransactionID"}
                  data: {type: string}
    Types:
      description: The types.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/TypeList"}
    Type:
      description: The type.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/OptionalETag"}
        Location: {$ref: "#/components/headers/OptionalLocation"}
        Transaction-Id: *transactionID
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Type"}
    User:
      description: The user.
      headers: &account
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/OptionalETag"}
        Location: {$ref: "#/components/headers/OptionalLocation"}
        Transaction-Id: *transactionID
      content:
        application/json:
          schema: {$ref: "#/components/schemas/User"}
    Group:
      description: The group.
      headers: *account
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Group"}
    Role:
      description: The role.
      headers: *account
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Role"}
    Users:
      description: The users.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/UserList"}
    Groups:
      description: The groups.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/GroupList"}
    Roles:
      description: The roles.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/RoleList"}
    Tokens:
      description: The tokens.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/TokenList"}
    Failures:
      description: The failures.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/FailureList"}
    Sharing:
      description: The grants made on the object.
      headers: *account
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Sharing"}
    Permissions:
      description: The permissions.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Permissions"}
    Me:
      description: The caller.
      headers: *listed
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Me"}
    SignedIn:
      description: The token, which is also the cookie.
      headers: &cookie
        X-Request-Id: *requestID
        Transaction-Id: *transactionID
        Set-Cookie:
          description: The cookie `objserver`, which is `HttpOnly`, `SameSite=Lax` and, over HTTPS, `Secure`.
          required: true
          schema: {type: string, pattern: "^objserver="}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/SignedIn"}
    SignedOut:
      description: The cookie is cleared.
      headers: *cookie
    Done:
      description: It is done.
      headers: *written
    TokenCreated:
      description: The token, with its secret.
      headers: *account
      content:
        application/json:
          schema: {$ref: "#/components/schemas/IssuedToken"}
    Status:
      description: All is well.
      headers: &identified
        X-Request-Id: *requestID
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Status"}
    Metrics:
      description: Requests, latency, commits and retries, in Prometheus's text format.
      headers: *identified
      content:
        text/plain:
          schema: {type: string}
    Description:
      description: This document.
      headers: *listed
      content:
        application/json:
          schema:
            type: object
            required: [openapi, info, paths, components]
    Methods:
      description: The methods are in `Allow`.
      headers: &allowed
        X-Request-Id: *requestID
        Allow: {$ref: "#/components/headers/Allow"}
    Preflight:
      description: >-
        The answer to a browser's CORS preflight, from a server started with `--cors-origin`. Only
        those origins get the `Access-Control-Allow-` headers.
      headers:
        X-Request-Id: *requestID
        Access-Control-Allow-Origin:
          schema: {type: string}
    NotModified:
      description: The answer would be the one that `If-None-Match` names.
      headers:
        X-Request-Id: *requestID
        ETag: {$ref: "#/components/headers/ETag"}
    Found:
      description: The object is at `Location`.
      headers:
        X-Request-Id: *requestID
        Location: {$ref: "#/components/headers/Location"}
    Moved:
      description: >-
        The object, or an ancestor, was moved away from this path. `Location` is the new one, with
        the view and the query kept.
      headers:
        X-Request-Id: *requestID
        Location: {$ref: "#/components/headers/Location"}

    BadRequest:
      description: >-
        The JSON, a name, a parameter, the query or the shape of the body is malformed, or a
        parameter is unknown.
      headers: *identified
      content: &problem
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unauthorized:
      description: The credentials are wrong, or there are none and some are needed.
      headers:
        X-Request-Id: *requestID
        WWW-Authenticate:
          required: true
          schema: {type: string}
      content: *problem
    Forbidden:
      description: >-
        The caller may see the object but not do this, or the request comes from a page whose
        origin may not write here.
      headers: *identified
      content: *problem
    NotFound:
      description: It is missing, or hidden from the caller. The two look the same.
      headers: *identified
      content: *problem
    MethodNotAllowed:
      description: The route does not have this method.
      headers: *allowed
      content: *problem
    Conflict:
      description: The request clashes with what is stored; `code` says how.
      headers: *identified
      content: *problem
    Gone:
      description: >-
        The log does not hold the transaction to resume from, or the answer that was stored under
        the `Idempotency-Key` was purged with an object.
      headers: *identified
      content: *problem
    PreconditionFailed:
      description: "`If-Match` or `If-None-Match` does not hold."
      headers: *identified
      content: *problem
    TooLarge:
      description: The request is past a limit, which `detail` names.
      headers: *identified
      content: *problem
    UnsupportedMediaType:
      description: The body's media type is not one that this route takes.
      headers: *identified
      content: *problem
    RangeNotSatisfiable:
      description: "`Range` is malformed, or lies past the end of the file."
      headers: *identified
      content: *problem
    Invalid:
      description: >-
        The data breaks its type or cannot be kept, or the container does not take the type.
        `errors` lists every fault. With `key_reused`, the `Idempotency-Key` was spent on another request.
      headers: *identified
      content: *problem
    TooOften:
      description: Too many sign-ins have failed from this address.
      headers:
        X-Request-Id: *requestID
        Retry-After:
          description: Seconds to wait.
          required: true
          schema: {type: integer, minimum: 1}
      content: *problem
    Internal:
      description: The server failed. Its log has the cause, under the request's id.
      headers: *identified
      content: *problem
    Unavailable:
      description: >-
        The store cannot be reached, the server is overloaded, or the query ran out of time. Only
        with the code `outcome_unknown` may a write have been committed.
      headers:
        X-Request-Id: *requestID
        Retry-After:
          description: Seconds to wait.
          required: true
          schema: {type: integer, minimum: 0}
      content: *problem

  schemas:
    ID:
      type: string
      pattern: "^[0-9a-f]{24}$"
    Name:
      description: >-
        1 to 255 bytes of UTF-8, normalised to NFC, case-sensitive and unique among siblings. It
        has no slash or control character, is not `.` or `..`, and does not start with `@` or `+`.
      type: string
      minLength: 1
      maxLength: 255
    Path:
      description: A percent-encoded URL path that starts with the base path.
      type: string
      pattern: "^/[!-~]*$"
    Instant:
      description: In UTC, to the millisecond.
      type: string
      format: date-time
      pattern: '\.[0-9]{3}Z$'
    ETag:
      type: string
      pattern: '^"[!#-~]+"$'
    Value:
      description: Any JSON value.
      nullable: true
    Bytes: {type: string, format: binary}
    ViewName:
      type: string
      pattern: "^[A-Za-z][A-Za-z0-9_.-]{0,63}$"

    Object:
      description: The server's keys, which start with `_`, and then the object's own fields.
      type: object
      required: [_id, _pid, _name, _type, _version, _created, _modified, _path]
      properties:
        _id: {$ref: "#/components/schemas/ID"}
        _pid:
          description: The parent's id; null for the root, whose own id is 24 zeros.
          type: string
          nullable: true
          pattern: "^[0-9a-f]{24}$"
        _name:
          description: Empty for the root.
          type: string
          maxLength: 255
        _type: {type: string, minLength: 1}
        _version:
          description: Rises by one with each commit that changes this object.
          type: integer
          format: int64
          minimum: 1
        _created: {$ref: "#/components/schemas/Instant"}
        _modified: {$ref: "#/components/schemas/Instant"}
        _path: {$ref: "#/components/schemas/Path"}
        _distance: {$ref: "#/components/schemas/Distance"}
        _items: {$ref: "#/components/schemas/Page"}
        _parents:
          description: With `expand=parents`, the ancestors that the caller may see, from the root down.
          type: array
          items: {$ref: "#/components/schemas/Object"}
      additionalProperties: true
    ObjectList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Object"}
      additionalProperties: false
    Fields:
      description: >-
        An object's own fields. The server's keys may be sent back and are ignored, but for the
        three below. Any other key that starts with `_` is a 422, as is an integer beyond 64 bits
        or a decimal with more digits than a double keeps. A repeated key is a 400.
      type: object
      properties:
        _type:
          description: >-
            Defaults to the one type that the container takes, else to `Object`. It cannot change.
          type: string
        _name:
          description: Names the child in a POST.
          type: string
        _version:
          description: In an update, a 409 unless it is the current version.
          type: integer
      additionalProperties: true
    Operators:
      description: >-
        Each operator maps dotted paths to its operands, with MongoDB's meaning. `$push` and
        `$addToSet` take `$each`.
      type: object
      properties:
        $set: {type: object}
        $unset: {type: object}
        $inc: {type: object}
        $mul: {type: object}
        $min: {type: object}
        $max: {type: object}
        $push: {type: object}
        $addToSet: {type: object}
        $pop: {type: object}
        $pull: {type: object}
        $pullAll: {type: object}
        $rename: {type: object}
        $bit: {type: object}
      additionalProperties: false
      example: {$inc: {visits: 1}, $push: {tags: new}}
    JSONPatch:
      description: >-
        A `test` that fails is a 409, and an operation that cannot be applied a 422.
      type: array
      items:
        type: object
        required: [op, path]
        properties:
          op: {type: string, enum: [add, remove, replace, move, copy, test]}
          path: {type: string}
          from: {type: string}
          value: {$ref: "#/components/schemas/Value"}
    Destination:
      description: In a storage, the object is named by its id.
      type: object
      minProperties: 1
      properties:
        to:
          description: The new parent's percent-encoded path, with or without the base path.
          type: string
        name: {$ref: "#/components/schemas/Name"}
      additionalProperties: false

    Batch:
      type: object
      required: [requests]
      properties:
        requests:
          type: array
          maxItems: 10000
          items:
            type: object
            required: [method, path]
            properties:
              method: {type: string}
              path:
                description: >-
                  May carry a query. Without a leading slash it is relative to the object that
                  `@batch` was called on.
                type: string
              headers: {$ref: "#/components/schemas/Headers"}
              body: {$ref: "#/components/schemas/Value"}
            additionalProperties: false
      additionalProperties: false
    BatchResult:
      type: object
      required: [responses]
      properties:
        responses:
          type: array
          items:
            type: object
            required: [status, headers]
            properties:
              status: {type: integer, minimum: 200, maximum: 399}
              headers: {$ref: "#/components/schemas/Headers"}
              body: {$ref: "#/components/schemas/Value"}
            additionalProperties: false
      additionalProperties: false
    Headers:
      type: object
      additionalProperties: {type: string}

    Filter:
      description: >-
        MongoDB's filter language, with its meaning for dotted paths, arrays and null. The
        operators are `$eq $ne $gt $gte $lt $lte $in $nin $exists $all $size $elemMatch $and $or
        $nor $not`, and for plain text `$prefix` and `$contains`, which ignores case. Any other is
        a 400. The server's keys can be tested too.
      type: object
      additionalProperties: true
      example: {age: {$gte: 30}, city: Bern}
    Query:
      description: The parameters of the GET, as one object. Those not given here can be in the URL.
      type: object
      properties:
        page: {$ref: "#/components/schemas/PageNumber"}
        size: {$ref: "#/components/schemas/PageSize"}
        sort: {$ref: "#/components/schemas/FieldList"}
        where: {$ref: "#/components/schemas/Filter"}
        type: {type: string}
        depth: {type: integer, minimum: 1}
        q: {type: string}
        fields: {$ref: "#/components/schemas/FieldList"}
        count: {type: boolean}
        facets: {$ref: "#/components/schemas/FieldList"}
        explain: {type: boolean}
        cursor: {type: string}
      additionalProperties:
        description: The short form of a filter, under keys that start with `where.`.
    GeoQuery:
      allOf:
        - $ref: "#/components/schemas/Query"
        - type: object
          properties:
            field: {type: string}
            near: {$ref: "#/components/schemas/NumberList"}
            radius: {type: number, minimum: 0}
            bbox: {$ref: "#/components/schemas/NumberList"}
            circle: {$ref: "#/components/schemas/NumberList"}
            within: {$ref: "#/components/schemas/Area"}
            format: {$ref: "#/components/schemas/GeoFormat"}
    PageNumber: {type: integer, minimum: 1, default: 1}
    PageSize: {type: integer, minimum: 1, maximum: 1000, default: 25}
    FieldList:
      description: Dotted paths, separated by commas or as an array.
      oneOf:
        - type: string
        - {type: array, items: {type: string}}
    NumberList:
      description: Numbers, separated by commas or as an array.
      oneOf:
        - type: string
        - {type: array, items: {type: number}}
    Area:
      description: A GeoJSON Polygon or MultiPolygon. It may have holes, and be wound either way.
      type: object
      required: [type, coordinates]
      properties:
        type: {type: string, enum: [Polygon, MultiPolygon]}
        coordinates:
          type: array
          items: {type: array, items: {type: array, items: {}}}
    GeoFormat: {type: string, enum: [json, geojson], default: json}

    Page:
      type: object
      required: [items, page, size, next]
      properties:
        items:
          type: array
          items:
            anyOf:
              - $ref: "#/components/schemas/Object"
              - $ref: "#/components/schemas/NameOnly"
        page: {$ref: "#/components/schemas/PageNumber"}
        size: {$ref: "#/components/schemas/PageSize"}
        pages: {type: integer, minimum: 0}
        total: {type: integer, minimum: 0}
        next: {$ref: "#/components/schemas/Next"}
        facets: {$ref: "#/components/schemas/Facets"}
        explain: {$ref: "#/components/schemas/Explanation"}
      additionalProperties: false
    NameOnly:
      description: An item under `fields=_name`.
      type: object
      required: [_name, _path]
      properties:
        _name: {$ref: "#/components/schemas/Name"}
        _path: {$ref: "#/components/schemas/Path"}
        _distance: {$ref: "#/components/schemas/Distance"}
      additionalProperties: false
    Distance:
      description: >-
        From `near`: metres on an earth of radius 6,378,100 m for a `geo-point`, and coordinate
        units for a `geo-flat`.
      type: number
      minimum: 0
    Next:
      description: >-
        The path of the next page, or null at the end. Following it costs the same on every page,
        and gives exactly once each object that stays unchanged meanwhile.
      type: string
      nullable: true
      pattern: '^/[!-~]*\?cursor=[^&]+$'
    Facets:
      description: >-
        For each path, its 100 most frequent values, the most frequent first. Each element of a
        list counts; null and missing values do not.
      type: object
      additionalProperties:
        type: array
        maxItems: 100
        items:
          type: object
          required: [value, count]
          properties:
            value: {$ref: "#/components/schemas/Value"}
            count: {type: integer, minimum: 1}
          additionalProperties: false
    Explanation:
      type: object
      required: [index]
      properties:
        index:
          description: The index that narrowed or ordered the objects, or null if none did.
          type: string
          nullable: true
          example: City(-age,name)
        examined:
          description: >-
            How many objects the store looked at. It is for callers who may `manage` the root, and for
            a Manager of the container if the search stays inside it and nothing there is hidden.
          type: integer
          minimum: 0
      additionalProperties: false
    FeatureCollection:
      type: object
      required: [type, features, page, size, next]
      properties:
        type: {type: string, enum: [FeatureCollection]}
        features:
          type: array
          items: {$ref: "#/components/schemas/Feature"}
        page: {$ref: "#/components/schemas/PageNumber"}
        size: {$ref: "#/components/schemas/PageSize"}
        pages: {type: integer, minimum: 0}
        total: {type: integer, minimum: 0}
        next: {$ref: "#/components/schemas/Next"}
        facets: {$ref: "#/components/schemas/Facets"}
        explain: {$ref: "#/components/schemas/Explanation"}
      additionalProperties: false
    Feature:
      type: object
      required: [type, geometry, properties]
      properties:
        type: {type: string, enum: [Feature]}
        id: {$ref: "#/components/schemas/ID"}
        geometry:
          type: object
          required: [type, coordinates]
          properties:
            type: {type: string, enum: [Point]}
            coordinates: {type: array, minItems: 2, maxItems: 2, items: {type: number}}
          additionalProperties: false
        properties:
          description: The item.
          type: object
          required: [_name, _path]
      additionalProperties: false
    Count:
      type: object
      required: [count]
      properties:
        count: {type: integer, minimum: 0}
      additionalProperties: false

    FileFormat:
      type: string
      enum: [jsonl, json, csv, geojson, xlsx]
    Imported:
      type: object
      required: [created, updated]
      properties:
        created: {type: integer, minimum: 0}
        updated: {type: integer, minimum: 0}
        skipped:
          description: >-
            The rows above a table's header, which were left out as its title. Absent if there are none,
            if `header` was given, or if most of the header's names are ones that the import expects.
          type: array
          items:
            type: object
            required: [row, text]
            properties:
              row: {type: integer, minimum: 1}
              text: {type: string, description: The start of its cells.}
            additionalProperties: false
        preview:
          description: In a dry run, the first ten objects as they would be stored.
          type: array
          items: {$ref: "#/components/schemas/Object"}
        detected:
          description: In a dry run, how the file was read, by the parameters that would say so.
          type: object
          additionalProperties: {type: string}
      additionalProperties: false

    TransactionID:
      description: The number of a commit. Later commits have higher ones.
      type: string
      pattern: "^[0-9]+$"
    Author:
      description: Who made a commit; null for an anonymous caller or the server itself.
      type: string
      nullable: true
    Action: {type: string, enum: [create, update, move, delete]}
    Older:
      description: The path of the next page, or null at the end.
      type: string
      nullable: true
      pattern: '^/[!-~]*&before=[0-9]+$'
    Version:
      type: object
      required: [version, transaction, user, time, action]
      properties:
        version: {type: integer, format: int64, minimum: 1}
        transaction: {$ref: "#/components/schemas/TransactionID"}
        user: {$ref: "#/components/schemas/Author"}
        time: {$ref: "#/components/schemas/Instant"}
        action: {$ref: "#/components/schemas/Action"}
      additionalProperties: false
    ChangeCount:
      description: How many changes there are. Only the first 1,000 are named.
      type: integer
      minimum: 1
    Changes:
      description: Containers come before what they hold.
      type: array
      minItems: 1
      maxItems: 1000
      items:
        type: object
        required: [action, path, id]
        properties:
          action: {$ref: "#/components/schemas/Action"}
          path: {$ref: "#/components/schemas/Path"}
          id: {$ref: "#/components/schemas/ID"}
          from:
            description: Where a moved object was, if the caller may see that place.
            allOf:
              - $ref: "#/components/schemas/Path"
        additionalProperties: false
    Transaction:
      type: object
      required: [transaction, user, time, count, changes]
      properties:
        transaction: {$ref: "#/components/schemas/TransactionID"}
        user: {$ref: "#/components/schemas/Author"}
        time: {$ref: "#/components/schemas/Instant"}
        count: {$ref: "#/components/schemas/ChangeCount"}
        changes: {$ref: "#/components/schemas/Changes"}
      additionalProperties: false
    Deletion:
      description: A commit with only its deletions. `path` and `id` are those of the topmost.
      type: object
      required: [path, id, transaction, user, time, count, changes]
      properties:
        path: {$ref: "#/components/schemas/Path"}
        id: {$ref: "#/components/schemas/ID"}
        transaction: {$ref: "#/components/schemas/TransactionID"}
        user: {$ref: "#/components/schemas/Author"}
        time: {$ref: "#/components/schemas/Instant"}
        count: {$ref: "#/components/schemas/ChangeCount"}
        changes: {$ref: "#/components/schemas/Changes"}
      additionalProperties: false
    Undone:
      type: object
      required: [undone]
      properties:
        undone: {$ref: "#/components/schemas/Transaction"}
      additionalProperties: false
    VersionList:
      type: object
      required: [items, next]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Version"}
        next: {$ref: "#/components/schemas/Older"}
      additionalProperties: false
    TransactionList:
      type: object
      required: [items, next]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Transaction"}
        next: {$ref: "#/components/schemas/Older"}
      additionalProperties: false
    DeletionList:
      type: object
      required: [items, next]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Deletion"}
        next: {$ref: "#/components/schemas/Older"}
      additionalProperties: false

    TypeDefinition:
      description: Every key is optional. An unknown one is a 422.
      type: object
      properties: &typeKeys
        name:
          description: Ignored when sent.
          type: string
        builtIn:
          description: True for `Object`, `Storage`, `File` and `Shared`. Ignored when sent.
          type: boolean
        title: {type: string}
        description: {type: string}
        schema:
          description: |
            JSON Schema 2020-12, with formats asserted and defaults filled in on each write. It
            cannot refer to files or URLs. Four formats change how a value is kept:

            | Format | Value |
            | --- | --- |
            | `date-time` | an instant, compared as one and returned in UTC to the millisecond |
            | `date` | a calendar day |
            | `geo-point` | a point on the earth, returned as a GeoJSON Point |
            | `geo-flat` | a point on a plane, returned as `{"lon", "lat"}` |

            Either point is taken as `[lon, lat]`, `{"lon", "lat"}` or a GeoJSON Point, and is
            indexed without being asked.

            `"x-types": ["Car", "House"]` makes a value a sub-item, which is validated by its own
            `_type` and given an `_id`. `"x-attached": "Profile"` makes a field an attached object,
            which has its own `_version` and is reached through `@fields`.
          oneOf:
            - type: object
            - type: boolean
        extends:
          description: >-
            Other types, as interfaces: their schemas, indexes and views apply, and `contains` and
            `type` match through them. A cycle or an unknown name is a 422.
          type: array
          items: {type: string}
        contains:
          description: >-
            The types of the children, which need not exist yet; `*` is any. Without it, objects
            of this type are leaves.
          type: array
          items: {type: string}
        naming:
          description: "`id` makes a storage, whose children are named by their ids."
          type: string
          enum: [id]
        indexes:
          type: array
          items: {$ref: "#/components/schemas/Index"}
        text:
          description: The fields that `q` searches, beside the name.
          type: array
          items: {type: string}
        permissions:
          description: >-
            For top-level fields, the permissions that reading and writing them need, beyond those
            on the object.
          type: object
          additionalProperties:
            type: object
            minProperties: 1
            properties:
              read: {$ref: "#/components/schemas/Permission"}
              write: {$ref: "#/components/schemas/Permission"}
            additionalProperties: false
        views:
          description: Page views by name. The most specific type's view wins.
          type: object
          additionalProperties:
            type: object
            required: [template]
            properties:
              template:
                description: A Go `html/template`, given `.Object`, `.Parents`, `.Items` and `.Page`.
                type: string
              title: {type: string}
            additionalProperties: false
        defaultView:
          description: The view that answers `GET` on an object when the caller prefers HTML.
          type: string
      additionalProperties: false
    Type:
      type: object
      required: [name]
      properties: *typeKeys
      additionalProperties: false
    TypeList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Type"}
        related:
          type: array
          items: {$ref: "#/components/schemas/Type"}
        places:
          type: array
          items: {type: string}
      additionalProperties: false
    Index:
      description: Used where `type`, or the container's `contains`, settles the type.
      type: object
      required: [fields]
      properties:
        fields:
          description: Dotted paths, with `-` for descending. At most one may hold an array.
          type: array
          minItems: 1
          items: {type: string}
        unique:
          description: Objects that lack the field never collide.
          type: boolean
        scope:
          description: >-
            An index works among siblings and serves `@items`. With `tree` it works across all the
            objects of the type and serves `@search`.
          type: string
          enum: [siblings, tree]
      additionalProperties: false

    Permission:
      description: "`view`, `add`, `edit`, `delete`, `share`, `manage`, or one that a type or a role names."
      type: string
      pattern: "^[A-Za-z][A-Za-z0-9_.:-]{0,63}$"
    PermissionList:
      type: array
      items: {$ref: "#/components/schemas/Permission"}
    NameList:
      type: array
      items: {$ref: "#/components/schemas/Name"}
    Password:
      description: 1 to 1,024 bytes.
      type: string
      format: password
      minLength: 1
      maxLength: 1024
    Expiry:
      description: When the token runs out; null for never.
      type: string
      format: date-time
      nullable: true
    Sharing:
      type: object
      properties:
        inherit:
          description: "`false` cuts off the grants from above, except for the root's Managers."
          type: boolean
          default: true
        grants:
          description: Roles by principal, which is `user:NAME`, `group:NAME`, `authenticated` or `everybody`.
          type: object
          maxProperties: 1000
          additionalProperties: {$ref: "#/components/schemas/NameList"}
          example: {"user:ann": [Editor], "group:staff": [Reader]}
      additionalProperties: false
    Permissions:
      type: object
      required: [permissions]
      properties:
        user: {$ref: "#/components/schemas/Name"}
        permissions: {$ref: "#/components/schemas/PermissionList"}
        grants:
          description: With `user`, the grant that each permission comes from.
          type: array
          items:
            type: object
            required: [permission, role, principal, path]
            properties:
              permission: {$ref: "#/components/schemas/Permission"}
              role: {$ref: "#/components/schemas/Name"}
              principal: {type: string}
              path: {$ref: "#/components/schemas/Path"}
            additionalProperties: false
      additionalProperties: false
    SignIn:
      type: object
      required: [user, password]
      properties:
        user: {type: string}
        password: {type: string, format: password}
      additionalProperties: false
    SignedIn:
      type: object
      required: [token, expires]
      properties:
        token: {type: string, minLength: 1}
        expires: {$ref: "#/components/schemas/Instant"}
      additionalProperties: false
    Me:
      type: object
      required: [user, groups]
      properties:
        user: {type: string, nullable: true}
        groups: {$ref: "#/components/schemas/NameList"}
        permissions: {type: array, items: {type: string}}
      additionalProperties: false
    PasswordChange:
      type: object
      required: [old, new]
      properties:
        old: {type: string, format: password}
        new: {$ref: "#/components/schemas/Password"}
      additionalProperties: false
    NewToken:
      type: object
      required: [name]
      properties:
        name: {$ref: "#/components/schemas/Name"}
        expires:
          description: An instant, a span from now such as `30d`, or seconds from now. Without it, never.
          nullable: true
          example: 30d
      additionalProperties: false
    Token:
      type: object
      required: [name, created, expires]
      properties:
        name: {$ref: "#/components/schemas/Name"}
        created: {$ref: "#/components/schemas/Instant"}
        expires: {$ref: "#/components/schemas/Expiry"}
      additionalProperties: false
    IssuedToken:
      type: object
      required: [name, created, expires, token]
      properties:
        name: {$ref: "#/components/schemas/Name"}
        created: {$ref: "#/components/schemas/Instant"}
        expires: {$ref: "#/components/schemas/Expiry"}
        token: {type: string, minLength: 1}
      additionalProperties: false
    User:
      type: object
      required: [name, groups]
      properties:
        name: {$ref: "#/components/schemas/Name"}
        groups: {$ref: "#/components/schemas/NameList"}
      additionalProperties: false
    UserChange:
      description: A new user needs a password.
      type: object
      properties:
        name:
          description: Ignored when sent.
          type: string
        password: {$ref: "#/components/schemas/Password"}
        groups: {$ref: "#/components/schemas/NameList"}
      additionalProperties: false
    Group:
      type: object
      properties:
        name:
          description: Ignored when sent.
          type: string
      additionalProperties: false
    Role:
      type: object
      required: [permissions]
      properties:
        name:
          description: Ignored when sent.
          type: string
        permissions: {$ref: "#/components/schemas/PermissionList"}
        builtIn:
          description: True for `Reader`, `Editor` and `Manager`. Ignored when sent.
          type: boolean
      additionalProperties: false
    Failure:
      type: object
      required: [requestId, time, method, path, status, code, detail]
      properties:
        requestId: {type: string}
        time: {$ref: "#/components/schemas/Instant"}
        method: {type: string}
        path: {type: string}
        status: {type: integer}
        code: {type: string}
        detail: {type: string}
        cause:
          description: For a fault of the server's, what its log has.
          type: string
      additionalProperties: false
    UserList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/User"}
      additionalProperties: false
    GroupList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Group"}
      additionalProperties: false
    RoleList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Role"}
      additionalProperties: false
    TokenList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Token"}
      additionalProperties: false
    FailureList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: {$ref: "#/components/schemas/Failure"}
      additionalProperties: false

    Status:
      type: object
      required: [status]
      properties:
        status: {type: string, enum: [ok]}
      additionalProperties: false
    Problem:
      type: object
      required: [status, title, detail, code, requestId]
      properties:
        type: {type: string}
        status: {type: integer, minimum: 400, maximum: 599}
        title: {type: string, minLength: 1}
        detail:
          description: The cause, for people.
          type: string
          minLength: 1
        code:
          description: The cause, for programs.
          type: string
          enum:
            # 400
            - invalid_json
            - invalid_name
            - invalid_parameter
            - unknown_parameter
            - invalid_query
            - invalid_request
            - invalid_file
            # 401, 403, 404, 405
            - unauthenticated
            - forbidden
            - not_found
            - method_not_allowed
            # 409
            - name_taken
            - value_taken
            - not_empty
            - cycle
            - stale_version
            - test_failed
            - ambiguous_name
            - root_is_fixed
            - built_in_type
            - type_in_use
            - type_not_met
            - too_many_indexes
            - last_manager
            - built_in_role
            - overtaken
            - parent_gone
            - purged
            # 410, 412, 413, 415, 416, 422
            - gone
            - precondition_failed
            - limit_exceeded
            - unsupported_media_type
            - range_not_satisfiable
            - invalid_data
            - ambiguous_file
            - key_reused
            # 429
            - rate_limited
            # 500, 503
            - internal
            - unavailable
            - query_timeout
            - outcome_unknown
        requestId: {type: string, minLength: 1}
        errors:
          description: Every fault in the data.
          type: array
          minItems: 1
          items:
            type: object
            required: [pointer, detail]
            properties:
              pointer:
                description: A JSON Pointer to the value, or to where a missing one belongs.
                type: string
              detail: {type: string, minLength: 1}
              row: {description: "In an import, the row or line.", type: integer, minimum: 1}
              column: {description: "In an import, the column's name.", type: string}
            additionalProperties: false
        parameter:
          description: With `ambiguous_file`, the parameter that settles it.
          type: string
        index:
          description: The position, from 0, of what failed in a batch or in a POSTed array.
          type: integer
          minimum: 0
        paths:
          description: >-
            With `ambiguous_name`, the objects that have the name. With `overtaken`, those that later
            commits changed.
          type: array
          items: {$ref: "#/components/schemas/Path"}
      additionalProperties: false
