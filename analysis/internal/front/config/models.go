package config

import (
	"go.yaml.in/yaml/v3"

	"fencepost/analysis/internal/libc"
)

// models takes a model, "name(parameters): clauses", as YAML sees it with or
// without quotes and a leading dash.
func (p *parser) models(n *yaml.Node) {
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		items = n.Content
	}
	for _, item := range items {
		if item.Kind == yaml.ScalarNode && item.Tag != "!!null" {
			p.model(item, item.Value)
			continue
		}
		p.mapping(item, "models", func(key, value *yaml.Node) {
			p.model(key, key.Value+": "+p.scalar(value, "a model"))
		})
	}
}

func (p *parser) model(item *yaml.Node, line string) {
	m, err := libc.Parse(line)
	if err != nil {
		p.fail(item, "%v", err)
		return
	}
	if p.Models == nil {
		p.Models = map[string]*libc.Model{}
	}
	if p.Models[m.Name] != nil {
		p.fail(item, "%s already has a model", m.Name)
	}
	p.Models[m.Name] = m
}
