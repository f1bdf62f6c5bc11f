package workbench

// Example is a query to start from.
type Example struct {
	// Key names it in an address.
	Key, Title, Text, Variables string
}

// Examples rise from the simplest to a mutation. The explorer opens on the first.
var Examples = []Example{
	{Key: "me", Title: "Profile", Text: `query Me {
  me {
    name
    birthday
  }
}`},
	{Key: "birthdays", Title: "Birthdays", Text: `query Birthdays {
  me {
    friends {
      nodes { name birthday }
    }
  }
}`},
	{Key: "feed", Title: "Feed", Variables: `{"first": 5}`, Text: `query Feed($first: Int) {
  feed(first: $first) {
    nodes {
      text
      owner { name }
    }
    pageInfo { hasNextPage endCursor }
  }
}`},
	{Key: "photos", Title: "Photos", Text: `# An argument can narrow the scopes.
query Photos {
  me {
    posts(type: PHOTO) {
      nodes { text }
    }
  }
}

query Posts {
  me {
    posts {
      nodes { text }
    }
  }
}`},
	{Key: "post", Title: "A new post", Variables: `{"text": "Hello from the explorer"}`, Text: `mutation Post($text: String!) {
  post(
    text: $text
    audience: {
      level: VERY_HIGH
      groups: ["friends"]
    }
  ) { id }
}`},
}
