package records

import (
	"slices"
	"strings"
)

// usualHeaders are the headers under which other systems export a field, each as
// its [headerKey].
type usualHeaders struct {
	// likely headers are matched first, for all fields.
	likely []string
	// possible headers are a weaker sign, and count only for a field that no likely
	// header fits.
	possible []string
}

// has reports whether a header is one of the usual ones.
func (u usualHeaders) has(header string) bool {
	key := headerKey(header)
	return slices.Contains(u.likely, key) || slices.Contains(u.possible, key)
}

// headerKeys returns the key of each header in some lists. In a list, commas stand
// between the headers.
func headerKeys(lists ...string) []string {
	var keys []string
	for _, list := range lists {
		for header := range strings.SplitSeq(list, ",") {
			keys = append(keys, headerKey(header))
		}
	}
	return keys
}

// headersOfKind holds the usual headers of each field, by the name of the kind of file.
var headersOfKind = map[string]map[string]usualHeaders{
	"orders": orderHeaders, "forecast": forecastHeaders, "purchases": purchaseHeaders, "versions": versionHeaders,
}

// These lists are shared by several kinds of file.
const (
	anyQuantity = "quantity, units, pieces, pcs, " +
		"menge, anzahl, stück, quantité, cantidad, quantità, quantidade, aantal, antal, antall"
	lineQuantity = "order quantity, ordered quantity, quantity ordered, units ordered, ordered units, " +
		"line quantity, line item quantity, item quantity, bestellmenge"
	placedDate = "date, order date, ordered date, date ordered, ordered on, ordered at, date of order, " +
		"order placed, placed on, date placed, datum, bestelldatum, fecha, dato"
	entryDate = "created, created on, created at, created date, creation date, date created, entry date, " +
		"document date, doc date, transaction date, posting date, timestamp, date time, order time, " +
		"order date time, belegdatum"
	dueDate = "due, due date, date due, due on, required date, date required, need by, need by date, " +
		"need date"
	deliveryDate = "delivery date, promised date, promise date, promised delivery, promised delivery date, " +
		"scheduled delivery, scheduled delivery date, planned delivery date, liefertermin, lieferdatum"
)

var statusHeaders = usualHeaders{
	likely:   headerKeys("status, order status, line status, item status, po status"),
	possible: headerKeys("order state, cancelled, canceled, is cancelled, is canceled"),
}

var orderHeaders = map[string]usualHeaders{
	"date": {
		likely: headerKeys(placedDate,
			"booking date, booked date, sales order date, so date",
			"auftragsdatum, date de commande, fecha de pedido"),
		possible: headerKeys(entryDate, "invoice date, sales date, sale date, po date, purchase date"),
	},
	"quantity": {
		likely:   headerKeys(anyQuantity, lineQuantity, "requested quantity, auftragsmenge"),
		possible: headerKeys("ordered, demand, units sold, quantity sold, sales quantity, sold quantity"),
	},
	"order_id": {
		likely: headerKeys(
			"order id, order no, order ref, order reference",
			"sales order, sales order no, sales order id, so no, sales document",
			"auftrag, auftragsnummer"),
		possible: headerKeys("order, invoice, invoice no, invoice id, document no, doc no, po no, bestellnummer"),
	},
	"line": {
		likely:   headerKeys("line, line no, line id, order line, order line no, line item no"),
		possible: headerKeys("position, pos"),
	},
	"due": {
		likely: headerKeys(dueDate,
			"requested delivery, requested delivery date, requested date, request date, date requested",
			"requested ship date, req delivery date, req deliv date, wanted date",
			"wunschtermin, wunschlieferdatum"),
		possible: headerKeys(deliveryDate),
	},
	"status": statusHeaders,
	// "Ship Date" and "Delivery Date" are missing on purpose, as they are often planned dates.
	"shipped_date": {
		likely: headerKeys(
			"shipped date, date shipped, shipped on, shipped at",
			"actual ship date, actual shipment date, actual shipping date, actual goods issue date, actual gi date",
			"dispatched date, date dispatched, dispatched on, despatched date, date despatched, despatched on",
			"versendet am, versandt am, ist-warenausgang"),
		possible: headerKeys(
			"delivered date, date delivered, delivered on, delivered at, actual delivery date, geliefert am"),
	},
	"shipped_quantity": {
		likely: headerKeys(
			"shipped quantity, quantity shipped, shipped units, units shipped",
			"dispatched quantity, quantity dispatched, despatched quantity, quantity despatched"),
		possible: headerKeys("delivered quantity, quantity delivered, gelieferte menge"),
	},
	"open_quantity": {
		likely:   headerKeys("open quantity, quantity open, unshipped quantity, offene menge"),
		possible: headerKeys("outstanding quantity, quantity outstanding, remaining quantity, quantity remaining"),
	},
	"customer": {
		likely: headerKeys(
			"customer, customer name, client, client name, sold to name",
			"kunde, kundenname, cliente, klant"),
		possible: headerKeys(
			"customer id, customer no, customer code, client id, sold to, sold to party, kundennummer"),
	},
	"priority": {
		likely:   headerKeys("priority, order priority, line priority, prio, priorität, priorité, prioridad"),
		possible: headerKeys("delivery priority, lieferpriorität"),
	},
}

var forecastHeaders = map[string]usualHeaders{
	"period": {
		likely:   headerKeys("period, forecast period, forecast month, forecast week, period start"),
		possible: headerKeys("date, datum, week starting, week ending"),
	},
	"quantity": {
		likely: headerKeys(
			"forecast, forecast quantity, forecast units, forecast demand",
			"fcst, fcst quantity, prognose"),
		possible: headerKeys(anyQuantity, "demand, volume"),
	},
	"as_of": {
		likely:   headerKeys("as of, as of date, snapshot, snapshot date, version date"),
		possible: headerKeys("created, created on, created at, published, issued, issue date"),
	},
}

var purchaseHeaders = map[string]usualHeaders{
	"date": {
		likely:   headerKeys(placedDate, "po date, purchase date, purchase order date"),
		possible: headerKeys(entryDate),
	},
	"supplier": {
		likely:   headerKeys("supplier, supplier name, vendor, vendor name, lieferant, fournisseur, proveedor"),
		possible: headerKeys("supplier id, supplier no, vendor id, vendor no"),
	},
	"quantity": {
		likely:   headerKeys(anyQuantity, lineQuantity, "po quantity, purchase quantity"),
		possible: headerKeys("ordered"),
	},
	"purchase_id": {
		likely: headerKeys(
			"purchase id, po, po no, po id, purchase order, purchase order no",
			"purchasing document, bestellnummer"),
		possible: headerKeys("order id, order no"),
	},
	"due": {
		likely:   headerKeys(dueDate, "expected date, expected delivery, expected delivery date, eta"),
		possible: headerKeys(deliveryDate, "requested delivery, requested delivery date"),
	},
	"received_date": {
		likely: headerKeys(
			"received date, date received, received on, received at",
			"receipt date, goods receipt date, gr date, wareneingang"),
		possible: headerKeys("delivered date, date delivered, delivered on, actual delivery date, arrival date"),
	},
	"received_quantity": {
		likely:   headerKeys("received quantity, quantity received, receipt quantity, gr quantity"),
		possible: headerKeys("delivered quantity, quantity delivered"),
	},
	"proposal_id": {
		likely:   headerKeys("proposal id, proposal no"),
		possible: headerKeys("proposal"),
	},
	"status": statusHeaders,
}

var versionHeaders = map[string]usualHeaders{
	"version": {
		likely:   headerKeys("version, plan version, version id, version no, version date"),
		possible: headerKeys("snapshot, snapshot date, as of, as of date, revision, run, run date, cycle"),
	},
	"period": {
		likely:   headerKeys("period, plan period, period start"),
		possible: headerKeys("date, datum"),
	},
	"quantity": {
		likely:   headerKeys(anyQuantity, "plan quantity, planned quantity"),
		possible: headerKeys("plan, planned, forecast, forecast quantity, demand, volume, value"),
	},
}

// periodHeaders are the last resort for the time field of every kind of file.
var periodHeaders = headerKeys(
	"period, month, week, day, quarter, year month, year week, calendar week, iso week, bucket",
	"monat, woche, periode")

// datePartHeaders holds the usual headers of each of the [datePartFields].
var datePartHeaders = map[string][]string{
	"year": headerKeys(
		"year, yr, order year, calendar year, iso year",
		"jahr, année, año, anno, ano, jaar, år"),
	"month": headerKeys(
		"month, mo, mth, month no, month name, order month, calendar month",
		"monat, mois, mes, mese, mês, maand, måned, månad"),
	"day": headerKeys(
		"day, day of month, order day",
		"tag, jour, día, dia, giorno, dag"),
	"week": headerKeys(
		"week, wk, week no, calendar week, iso week, cw",
		"kw, woche, semaine, semana, uke, vecka"),
	"quarter": headerKeys(
		"quarter, qtr",
		"quartal, trimestre"),
}
