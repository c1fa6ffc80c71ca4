package records

import "slices"

// kind describes one of the [Files]: which fields its rows have, and how they are
// found. The fields' names are those that users give to --column.
type kind struct {
	// name is what flags and reports call the file.
	name               string
	required, optional []string
	// extras are further optional fields, which are read leniently (extras.go).
	extras []string
	// timeField is the field that places a row in time.
	timeField string
	// secondAxis is the other field that the headers of a wide table can stand
	// for, when the time field has a column of its own.
	secondAxis string
}

// The extras that several kinds of file share.
var (
	lineFields = []string{
		"open_quantity", "cancelled_date", "cancelled_quantity", "schedule_line", "scheduled_quantity",
	}
	unitFields = []string{"unit", "stock_unit", "stock_quantity", "conversion_factor"}
)

var (
	ordersKind = &kind{
		name:     "orders",
		required: []string{"date", "quantity"},
		optional: []string{"order_id", "line", "due"},
		extras: slices.Concat(
			[]string{"status", "shipped_date", "shipped_quantity"}, lineFields, unitFields,
			[]string{"customer", "priority"}),
		timeField:  "date",
		secondAxis: "due",
	}
	forecastKind = &kind{
		name:       "forecast",
		required:   []string{"period", "quantity"},
		optional:   []string{"as_of"},
		extras:     unitFields,
		timeField:  "period",
		secondAxis: "as_of",
	}
	purchasesKind = &kind{
		name:     "purchases",
		required: []string{"date", "supplier", "quantity"},
		optional: []string{"purchase_id", "due", "received_date", "received_quantity", "proposal_id"},
		extras: slices.Concat(
			[]string{"status", "line", "part", "accepted_quantity", "rejected_quantity", "returned_quantity"},
			lineFields, unitFields),
		timeField:  "date",
		secondAxis: "due",
	}
	versionsKind = &kind{
		name:       "versions",
		required:   []string{"version", "period", "quantity"},
		timeField:  "period",
		secondAxis: "version",
	}
	// kinds are in the order of the fields of [Files].
	kinds = []*kind{ordersKind, forecastKind, purchasesKind, versionsKind}
)

// mainFields returns the fields that a record is read from, without the extras.
func (k *kind) mainFields() []string { return slices.Concat(k.required, k.optional) }

// recordFields returns the fields that a record is read from.
func (k *kind) recordFields() []string { return slices.Concat(k.mainFields(), k.extras) }

// allFields returns every field that a flag can name: those of a record, and the
// parts that its date may be joined from.
func (k *kind) allFields() []string { return slices.Concat(k.recordFields(), datePartFields) }
