package params

// Upload is what the routes that import files take beside them.
type Upload struct {
	Reading
	DryRun      bool   `query:"dry_run" doc:"Only say what would change."`
	ContentType string `header:"Content-Type" hidden:"true"`
}
